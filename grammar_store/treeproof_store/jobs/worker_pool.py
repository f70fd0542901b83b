"""A worker's processes: one for each queue, started again if it ends, and never left behind."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess

_STOPS = signal.SIGINT, signal.SIGTERM
# Between the starts of a lane that keeps ending, as it does while Redis is down.
_PAUSE_SECONDS = 2.0
_POLL_SECONDS = 0.2


def run_pool(lanes: Collection[str], run: Callable[[str], None]) -> None:
    """Until SIGINT or SIGTERM, each of which is passed on."""
    running: dict[str, BaseProcess] = {}
    started = dict.fromkeys(lanes, -_PAUSE_SECONDS)
    parent, stopping = os.getpid(), False

    def pass_on(*_: object) -> None:
        nonlocal stopping
        stopping = True
        for process in running.values():
            process.terminate()

    def in_lane(lane: str) -> None:
        os.setpgrp()  # Or a Ctrl-C would come twice.
        for stop in _STOPS:
            signal.signal(stop, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOPS)
        end_with(parent)
        run(lane)

    for stop in _STOPS:
        signal.signal(stop, pass_on)
    while not stopping or running:
        # A signal in the middle of a start would not reach the new process.
        signal.pthread_sigmask(signal.SIG_BLOCK, _STOPS)
        for lane in started.keys() - running.keys():
            if not stopping and time.monotonic() > started[lane] + _PAUSE_SECONDS:
                process = multiprocessing.get_context("fork").Process(target=in_lane, args=[lane])
                process.start()
                running[lane], started[lane] = process, time.monotonic()
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOPS)
        wait([process.sentinel for process in running.values()], _POLL_SECONDS)
        running = {lane: process for lane, process in running.items() if process.is_alive()}


def end_with(parent: int) -> None:
    """Or the job of a worker that was killed would run on, beside its second try."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_POLL_SECONDS)
        with suppress(OSError):
            os.killpg(os.getpid(), signal.SIGKILL)
        os._exit(1)

    # The thread inherits the mask, so that every signal wakes the main thread.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
    threading.Thread(target=watch, daemon=True).start()
    signal.pthread_sigmask(signal.SIG_SETMASK, mask)
