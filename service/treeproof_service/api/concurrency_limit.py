"""Bounds a process's memory by limiting how many requests it works on at once.

Hundreds of requests may be open, but each needs a slot from a pool in order to be worked on. A
request gives up its slot while it waits for its client, so a slow client holds up nobody.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar
from queue import Empty, SimpleQueue
from threading import Lock

from werkzeug.exceptions import ServiceUnavailable

_WAIT_SECONDS = 60


class SlotPool:
    """A semaphore that lets `size` requests in at a time."""

    def __init__(self, size: int, wait_seconds: float = _WAIT_SECONDS) -> None:
        self.scoring_lock = Lock()
        self._wait_seconds = wait_seconds
        self._free: SimpleQueue[None] = SimpleQueue()
        for _ in range(size):
            self.release()

    def acquire(self) -> None:
        try:
            self._free.get(timeout=self._wait_seconds)
        except Empty:
            raise ServiceUnavailable("This server is too busy. Try again shortly.") from None

    def release(self) -> None:
        self._free.put(None)


# A request starts in SMALL. If its body proves to be large, it moves to LARGE, or to JOBS if it is
# the upload of a job. The kernels release the GIL, so a small request never waits for a large one.
SMALL, LARGE, JOBS = SlotPool(4), SlotPool(2), SlotPool(2)
# A request for a slow method moves here, so that no other waits behind it. It has read its body by
# then, so when these slots are taken it is refused, and does not wait with that memory.
SLOW = SlotPool(16, wait_seconds=0)


class Slot:
    """The slot of one request. `pool` is None while the request does not hold one."""

    def __init__(self) -> None:
        self.pool: SlotPool | None = None
        # Once a request has read its body into memory, it must keep its slot until it ends.
        self.holds_body = False

    def move_to(self, pool: SlotPool | None) -> None:
        """Give up the present slot, and wait for one in `pool`."""
        if pool is self.pool:
            return
        if self.pool:
            self.pool.release()
            self.pool = None
        if pool:
            pool.acquire()
            self.pool = pool

    def release(self) -> None:
        self.move_to(None)


# Our gunicorn worker sets this for each request, and releases the slot at the end. Under any other
# server, such as Flask's test client, it stays None and the functions below do nothing.
current_slot: ContextVar[Slot | None] = ContextVar("slot", default=None)


def move_to(pool: SlotPool | None, *, holds_body: bool = False) -> None:
    if slot := current_slot.get():
        slot.move_to(pool)
        slot.holds_body |= holds_body


def release() -> None:
    move_to(None)


def move_to_slow() -> None:
    move_to(SLOW)


def scoring_lock() -> AbstractContextManager[object]:
    """Let only one request of each pool score at a time. The others may still wait for Redis.

    If several scored at once, each would hold its arrays in memory, and together they would take
    the cores of the other processes.
    """
    slot = current_slot.get()
    return slot.pool.scoring_lock if slot and slot.pool else nullcontext()


def in_turns(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Make each chunk of a streamed answer under the scoring lock, and send it without."""
    lock = scoring_lock()

    def take() -> bytes | None:
        with lock:
            return next(chunks, None)

    return iter(take, None)
