"""Bounding a process's memory: many requests may be on their way, but few are worked on."""

from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar
from queue import Empty, SimpleQueue
from threading import Lock

from werkzeug.exceptions import ServiceUnavailable

_WAIT_SECONDS = 60


class SlotPool:
    """So many requests at a time."""

    def __init__(self, width: int) -> None:
        self.scoring = Lock()
        self._free: SimpleQueue[None] = SimpleQueue()
        for _ in range(width):
            self.leave()

    def enter(self) -> None:
        try:
            self._free.get(timeout=_WAIT_SECONDS)
        except Empty:
            raise ServiceUnavailable("This server is too busy. Try again shortly.") from None

    def leave(self) -> None:
        self._free.put(None)


# Kernels release the GIL. A large body moves to a lane of its own, so no small one waits for it.
SMALL, LARGE, JOBS = SlotPool(4), SlotPool(2), SlotPool(2)


class Slot:
    """One request's place in a lane."""

    def __init__(self) -> None:
        self.lane: SlotPool | None = None
        self.holds_body = False

    def move(self, lane: SlotPool | None) -> None:
        if lane is self.lane:
            return
        if self.lane:
            self.lane.leave()
            self.lane = None
        if lane:
            lane.enter()
            self.lane = lane


# Set by the server, which ends the turn. Under any other, requests do not take turns.
current: ContextVar[Slot | None] = ContextVar("turn", default=None)


def move(lane: SlotPool | None, *, holds_body: bool = False) -> None:
    if turn := current.get():
        turn.move(lane)
        turn.holds_body |= holds_body


def scoring() -> AbstractContextManager[object]:
    """One request of a lane scores at a time, while the others may wait for Redis.

    More at once would each hold their arrays, and take the cores of the other processes.
    """
    turn = current.get()
    return turn.lane.scoring if turn and turn.lane else nullcontext()
