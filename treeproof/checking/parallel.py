"""Working on several batches at once, in forked processes that share the grammar's memory.

Threads gain little: between its kernels a scorer holds the GIL for half of its time.
"""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from typing import Any, TypeVar

from msgspec import msgpack

from treeproof.formats.dialect import Dialect
from treeproof.formats.layout import CONLLU
from treeproof.formats.passages import Passage
from treeproof.formats.sentence import Batch, Sentence

Item = TypeVar("Item")
Result = TypeVar("Result")

# In a forked process: what it does to each item.
_work: Callable[[Any], Any]


def in_order(work: Callable[[Item], Result], items: Iterable[Item], jobs: int) -> Iterator[Result]:
    """Like `map`. Unlike `Executor.map` it reads only a little ahead, so memory stays flat."""
    if jobs == 1:
        yield from map(work, items)
        return
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("fork"), _start, (work,)) as pool:
        running: deque[Future[Result]] = deque()
        for item in items:
            running.append(pool.submit(_run, item))
            if len(running) > 2 * jobs:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


def over_batches(
    work: Callable[[Sequence[Sentence]], Result],
    result_type: type[Result],
    batches: Iterable[Batch],
    jobs: int,
) -> Iterator[tuple[Batch, Result]]:
    """Both ways go as MessagePack: pickling would cost the parent more than the work saves."""
    if jobs == 1:
        yield from ((batch, work(batch.sentences)) for batch in batches)
        return
    waiting: deque[Batch] = deque()

    def packed(batch: Batch) -> bytes:
        waiting.append(batch)
        return msgpack.encode(columns_of(batch.sentences))

    def work_on_packed(data: bytes) -> bytes:
        return msgpack.encode(work(sentences_of(msgpack.decode(data))))

    for answer in in_order(work_on_packed, map(packed, batches), jobs):
        yield waiting.popleft(), msgpack.decode(answer, type=result_type)


def columns_of(sentences: Iterable[Sentence]) -> list[tuple[object, ...]]:
    return [
        (s.forms, s.lemmas, s.upos, s.xpos, s.feats, s.heads, s.deprels, s.misc, s.sent_id, s.line)
        for s in sentences
    ]


def sentences_of(columns: Iterable[Sequence[Any]]) -> list[Sentence]:
    no_passage = Passage(0, Dialect(), CONLLU)
    return [Sentence(*each, no_passage, ()) for each in columns]  # type: ignore[call-arg]


def _start(work: Callable[[Any], Any]) -> None:
    global _work
    _work = work
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # On Ctrl-C, end without a traceback.
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _run(item: object) -> Any:
    return _work(item)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
