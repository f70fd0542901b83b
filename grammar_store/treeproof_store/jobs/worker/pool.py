"""A worker's processes: one for each queue. Each is restarted if it ends, and none is orphaned."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess

from treeproof_store.jobs.queues import QueueName

_STOP_SIGNALS = signal.SIGINT, signal.SIGTERM
# The least time between two starts of a process. They keep ending while Redis is down.
_RESTART_SECONDS = 2.0
_POLL_SECONDS = 0.2


def run_pool(queues: Collection[QueueName], run: Callable[[QueueName], None]) -> None:
    """Keep a process running for each queue until SIGINT or SIGTERM, and pass each signal on."""
    running: dict[QueueName, BaseProcess] = {}
    started = dict.fromkeys(queues, -_RESTART_SECONDS)
    parent, stopping = os.getpid(), False

    def pass_on(*_: object) -> None:
        nonlocal stopping
        stopping = True
        for process in running.values():
            process.terminate()

    def in_child(queue: QueueName) -> None:
        # In our process group it would get a Ctrl-C twice: from the terminal, and from us.
        os.setpgrp()
        for stop in (*_STOP_SIGNALS, signal.SIGHUP):
            if callable(signal.getsignal(stop)):
                signal.signal(stop, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS)
        exit_with_parent(parent)
        run(queue)

    for stop in _STOP_SIGNALS:
        signal.signal(stop, pass_on)
    while not stopping or running:
        # A signal in the middle of a start would not reach the new process.
        signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)
        for queue in started.keys() - running.keys():
            if not stopping and time.monotonic() > started[queue] + _RESTART_SECONDS:
                process = multiprocessing.get_context("fork").Process(target=in_child, args=[queue])
                process.start()
                running[queue], started[queue] = process, time.monotonic()
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS)
        wait([process.sentinel for process in running.values()], _POLL_SECONDS)
        running = {queue: process for queue, process in running.items() if process.is_alive()}


def exit_with_parent(parent: int) -> None:
    """Kill this process and its group when the parent dies.

    Otherwise the job of a worker that was killed would run on beside its second try.
    """

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_POLL_SECONDS)
        with suppress(OSError):
            os.killpg(os.getpid(), signal.SIGKILL)
        os._exit(1)

    # The thread starts with all signals blocked, so that every signal goes to the main thread.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
    threading.Thread(target=watch, daemon=True).start()
    signal.pthread_sigmask(signal.SIG_SETMASK, mask)
