"""Stopping on a signal without leaving work half done."""

import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from threading import current_thread, main_thread


@contextmanager
def exiting_cleanly() -> Iterator[None]:
    """Turn SIGTERM and SIGHUP into `SystemExit`.

    By default they end the process with no clean-up, or are ignored if it is process 1.
    """
    stops = [s for s in (signal.SIGTERM, signal.SIGHUP) if signal.getsignal(s) == signal.SIG_DFL]
    with _handling(stops, lambda number, _: sys.exit(128 + number)):
        yield


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold back the signals that stop a command until the block has ended."""
    received: list[int] = []
    stops = signal.SIGINT, signal.SIGTERM, signal.SIGHUP
    with _handling(stops, lambda number, _: received.append(number)):
        yield
    for number in received:
        signal.raise_signal(number)


@contextmanager
def _handling(numbers: Iterable[int], handler: Callable[[int, object], object]) -> Iterator[None]:
    """Only the main thread may handle signals, and only it is interrupted by them."""
    is_main = current_thread() is main_thread()
    before = {number: signal.signal(number, handler) for number in numbers if is_main}
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)
