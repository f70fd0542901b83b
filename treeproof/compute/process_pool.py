"""Running a function on several items at once, in forked processes that share our memory.

Threads would gain little: between its kernels a scorer holds the GIL for half of its time.
"""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any, TypeVar

Result = TypeVar("Result")
Item = TypeVar("Item")
# In a forked process: what it does to each item.
_work: Callable[[Any], Any]


def in_order(work: Callable[[Item], Result], items: Iterable[Item], jobs: int) -> Iterator[Result]:
    """Work like `map`. Unlike `Executor.map`, read only a little ahead, so memory stays flat."""
    if jobs == 1:
        yield from map(work, items)
        return
    try:
        yield from _in_a_pool(work, items, jobs)
    except BrokenProcessPool:
        raise ChildProcessError(
            "A process that did part of the work was killed, perhaps for lack of memory. "
            "Try again with fewer --jobs."
        ) from None


def _in_a_pool(
    work: Callable[[Item], Result], items: Iterable[Item], jobs: int
) -> Iterator[Result]:
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("fork"), _start, (work,)) as pool:
        running: deque[Future[Result]] = deque()
        for item in items:
            running.append(pool.submit(_run, item))
            if len(running) > 2 * jobs:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


@contextmanager
def in_background(work: Callable[[], object]) -> Iterator[None]:
    """Do optional work in another process, and wait for it at the end of the block."""

    def run() -> None:
        _start(lambda _: None)
        work()

    process = multiprocessing.get_context("fork").Process(target=run)
    process.start()
    try:
        yield
    except BaseException:
        process.kill()
        raise
    finally:
        process.join()


def keep_to_one_core() -> None:
    """Tell PyTorch, before it is loaded, that other processes work beside this one."""
    os.environ.setdefault("OMP_NUM_THREADS", "1")


def _start(work: Callable[[Any], Any]) -> None:
    global _work
    _work = work
    keep_to_one_core()
    # End at once and without a traceback. The parent does the cleaning up.
    for stop in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
        if callable(signal.getsignal(stop)):
            signal.signal(stop, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _run(item: object) -> Any:
    return _work(item)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
