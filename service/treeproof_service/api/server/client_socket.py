"""A client's socket, which keeps no turn waiting, and gives up on a client that is too slow."""

import errno
import select
import socket
import time
from contextlib import suppress
from typing import Any, ClassVar

from treeproof.formats.decoding import CHUNK_BYTES
from treeproof_service.api import concurrency_limit
from treeproof_service.api.uploads.temporary_files import LimitedTemporaryFile
from treeproof_service.config import Config

# So many bytes buy a client one more second.
_BYTES_A_SECOND = 1024
# The kernel holds megabytes of an answer, so a steady reader may seem to stand still for long.
_READERS_PATIENCE = 10
# After a refusal: how long a client may go on sending, and how long it may pause.
_LINGER_SECONDS, _LINGER_PAUSE_SECONDS = 10, 2


class ClientSocket:
    # Those for whom a thread is waiting.
    awaited: ClassVar[set["ClientSocket"]] = set()

    def __init__(self, sock: socket.socket, config: Config) -> None:
        sock.setblocking(False)
        self._socket = sock
        self._config = config
        self._unsent: LimitedTemporaryFile | None = None
        self.begin()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._socket, name)

    def begin(self) -> None:
        """With each request."""
        self._patience = float(self._config.client_seconds)
        self._waiting_since = 0.0

    def deadline(self) -> float:
        """Of the present wait."""
        return self._waiting_since + self._patience

    def setblocking(self, _: bool) -> None:
        """We do the waiting."""

    def settimeout(self, seconds: float | None) -> None:
        if seconds is not None:
            self._patience = min(self._patience, seconds)

    def recv(self, size: int) -> bytes:
        while True:
            try:
                data = self._socket.recv(min(size, CHUNK_BYTES))
            except BlockingIOError:
                lane = turn.lane if (turn := concurrency_limit.current.get()) else None
                self._wait(select.POLLIN)
                concurrency_limit.move(lane)
            else:
                self._credit(len(data))
                return data

    def sendall(self, data: bytes) -> None:
        """An answer that holds memory goes to disk for a slow reader. `flush` sends the rest."""
        rest = memoryview(data)
        while rest and not self._unsent:
            try:
                sent = self._socket.send(rest)
            except BlockingIOError:
                if (turn := concurrency_limit.current.get()) and turn.lane and turn.holds_body:
                    self._unsent = LimitedTemporaryFile(self._config.scratch_bytes)
                else:
                    self._wait(select.POLLOUT, _READERS_PATIENCE)
            else:
                self._credit(sent)
                rest = rest[sent:]
        for start in range(0, len(rest), CHUNK_BYTES):
            assert self._unsent
            self._unsent.write(rest[start : start + CHUNK_BYTES])

    def flush(self) -> None:
        """Once the turn has ended."""
        if unsent := self._unsent:
            self._unsent = None
            with unsent:
                for chunk in unsent.chunks():
                    self.sendall(chunk)

    def linger(self) -> None:
        """Closing on a client that is still sending would reset it, and lose it our answer."""
        deadline = time.monotonic() + _LINGER_SECONDS
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_WR)
            self.settimeout(_LINGER_PAUSE_SECONDS)
            while self.recv(CHUNK_BYTES) and time.monotonic() < deadline:
                self.settimeout(_LINGER_PAUSE_SECONDS)
        self.hang_up()

    def hang_up(self) -> None:
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)

    def _credit(self, size: int) -> None:
        self._patience = min(self._patience + size / _BYTES_A_SECOND, self._config.client_seconds)

    def _wait(self, event: int, leniency: int = 1) -> None:
        concurrency_limit.move(None)
        poll, self._waiting_since = select.poll(), time.monotonic()
        poll.register(self._socket, event)
        self.awaited.add(self)
        try:
            is_ready = self._patience > 0 and poll.poll(1000 * leniency * self._patience)
        finally:
            self.awaited.discard(self)
        self._patience -= (time.monotonic() - self._waiting_since) / leniency
        if not is_ready:
            # With this number, gunicorn takes it for the client's doing, and logs no fault.
            raise TimeoutError(errno.ECONNRESET, "The client is too slow.")
