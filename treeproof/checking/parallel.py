"""Scoring several batches at once, in a pool of processes."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from msgspec import msgpack

from treeproof.compute.process_pool import in_order
from treeproof.formats.conll.dialect import Dialect
from treeproof.formats.conll.layout import CONLLU
from treeproof.formats.conll.raw_sentence import RawSentence
from treeproof.formats.conll.sentence import Batch, Sentence
from treeproof.trees.tree import Opinion

Result = TypeVar("Result")


def over_batches(
    work: Callable[[Sequence[Sentence]], Result],
    result_type: type[Result],
    batches: Iterable[Batch],
    jobs: int,
) -> Iterator[tuple[Batch, Result]]:
    """Yield each batch with the result of `work` on its sentences, in order.

    Sentences and results travel as MessagePack. Pickling them would cost the parent process more
    than the pool saves.
    """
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
        (
            s.forms,
            s.lemmas,
            s.upos,
            s.xpos,
            s.feats,
            s.heads,
            s.deprels,
            s.misc,
            s.sent_id,
            s.line,
            s.opinions,
            s.index,
        )
        for s in sentences
    ]


def sentences_of(columns: Iterable[Sequence[Any]]) -> list[Sentence]:
    no_lines = RawSentence(0, Dialect(), CONLLU)
    return [
        Sentence(*each, no_lines, (), 1, [*map(Opinion._make, opinions)], index)  # type: ignore[call-arg]
        for *each, opinions, index in columns
    ]
