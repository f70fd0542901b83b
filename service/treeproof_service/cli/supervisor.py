"""Running the service's processes together, and stopping them together."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_PR_SET_PDEATHSIG = 1
# A second SIGTERM tells an RQ worker to give up its job. RQ ignores it if it comes too soon.
_GRACE_SECONDS = 2
# How long to wait, after the time that requests get to finish, before killing what is left.
_KILL_SECONDS = 2


class Child:
    """A Python module that runs as a process of its own, from the moment it is made."""

    def __init__(
        self,
        arguments: Sequence[str],
        environment: Mapping[str, str],
        fds: Sequence[int] = (),
        folder: str | None = None,
    ) -> None:
        # -P keeps modules in the user's working folder from being imported in place of ours.
        self._command = [sys.executable, "-P", "-m", *arguments]
        self._environment = {**os.environ, **environment}
        self._fds = fds
        self._folder = folder
        self.start()

    def start(self) -> None:
        # In a session of its own, the child does not get Ctrl-C, so we choose when it stops.
        self.process = subprocess.Popen(
            self._command,
            cwd=self._folder,
            env=self._environment,
            stdin=subprocess.DEVNULL,
            pass_fds=self._fds,
            start_new_session=True,
            preexec_fn=_end_with_parent if sys.platform == "linux" else None,
        )

    @property
    def is_running(self) -> bool:
        return self.process.poll() is None


def _end_with_parent() -> None:
    """Have Linux send the child SIGTERM if the supervisor dies."""
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)


class Supervisor:
    def __init__(self) -> None:
        self.stopping = False
        self._signals: set[int] = set()
        self._children: list[Child] = []

    def catch_signals(self) -> None:
        for number in _STOP_SIGNALS:
            # Under nohup a hangup is ignored, and should stay so.
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, self._note_signal)

    def _note_signal(self, number: int, _: object) -> None:
        self.stopping = True
        self._signals.add(number)

    def add(self, child: Child) -> Child:
        self._children.append(child)
        return child

    def wait_until(self, done: Callable[[], bool], interval: float) -> bool:
        """Wait until `done` returns true. Return false if a stop signal comes first."""
        while not self.stopping:
            if done():
                return True
            time.sleep(interval)
        return False

    def stop(self, seconds: float) -> None:
        """Give the children `seconds` to finish, then kill them. Another Ctrl-C ends the wait."""
        self._signals.clear()
        for patience in (_GRACE_SECONDS, seconds + _KILL_SECONDS):
            deadline = time.monotonic() + patience
            for child in self._children:
                child.process.terminate()
            while self._is_any_running() and time.monotonic() < deadline:
                if signal.SIGINT in self._signals and patience > _GRACE_SECONDS:
                    break
                time.sleep(0.02)
        for child in self._children:
            # Kill the whole group, since a gunicorn that is killed leaves its workers behind.
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(child.process.pid, signal.SIGKILL)
            child.process.wait()

    def _is_any_running(self) -> bool:
        return any(child.is_running for child in self._children)
