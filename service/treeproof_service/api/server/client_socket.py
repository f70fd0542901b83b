"""A client's socket that times out a slow client, and holds no slot while it waits for one."""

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

# Each time a client has sent or read this many bytes, its timeout is extended by a second.
_BYTES_A_SECOND = 1024
# A client gets more time to read than to send, because the kernel buffers megabytes of a
# response, and even a steady reader may seem to stand still for a long time.
_READ_TIMEOUT_FACTOR = 10
# These limit how long `linger` waits in all, and how long it waits for a client that has paused.
_LINGER_SECONDS, _LINGER_PAUSE_SECONDS = 10, 2


class ClientSocket:
    """Wraps a socket. gunicorn uses it like a blocking one, but it does the waiting itself."""

    # The sockets that a thread of this process is waiting for.
    waiting: ClassVar[set["ClientSocket"]] = set()

    def __init__(self, sock: socket.socket, config: Config) -> None:
        sock.setblocking(False)
        self._socket = sock
        self._config = config
        self._unsent: LimitedTemporaryFile | None = None
        self.reset_timeout()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._socket, name)

    def reset_timeout(self) -> None:
        """Give the client its full time again. The worker calls this before each request."""
        self._seconds_left = float(self._config.client_seconds)
        self._waiting_since = 0.0

    def deadline(self) -> float:
        """Return the time at which the present wait will time out."""
        return self._waiting_since + self._seconds_left

    def setblocking(self, _: bool) -> None:
        """Do nothing: the real socket must stay non-blocking."""

    def gettimeout(self) -> None:
        """Report no timeout, because gunicorn sets whatever it reads here again later.

        The real socket's timeout is 0, which would leave the client no time for its next request.
        """

    def settimeout(self, seconds: float | None) -> None:
        if seconds is not None:
            self._seconds_left = min(self._seconds_left, seconds)

    def recv(self, size: int) -> bytes:
        while True:
            try:
                data = self._socket.recv(min(size, CHUNK_BYTES))
            except BlockingIOError:
                pool = slot.pool if (slot := concurrency_limit.current_slot.get()) else None
                self._wait(select.POLLIN)
                concurrency_limit.move_to(pool)
            else:
                self._extend_timeout(len(data))
                return data

    def sendall(self, data: bytes) -> None:
        """Send the data, or keep what a slow client cannot take yet for `flush`.

        A request that holds its body in memory may not give up its slot in order to wait. The rest
        of its response therefore goes to a temporary file, so that the request can end.
        """
        rest = memoryview(data)
        while rest and not self._unsent:
            try:
                sent = self._socket.send(rest)
            except BlockingIOError:
                if (slot := concurrency_limit.current_slot.get()) and slot.pool and slot.holds_body:
                    self._unsent = LimitedTemporaryFile(self._config.scratch_bytes)
                else:
                    self._wait(select.POLLOUT, _READ_TIMEOUT_FACTOR)
            else:
                self._extend_timeout(sent)
                rest = rest[sent:]
        for start in range(0, len(rest), CHUNK_BYTES):
            assert self._unsent
            self._unsent.write(rest[start : start + CHUNK_BYTES])

    def flush(self) -> None:
        """Send what `sendall` has kept. Call this after the request has released its slot."""
        if unsent := self._unsent:
            self._unsent = None
            with unsent:
                for chunk in unsent.chunks():
                    self.sendall(chunk)

    def linger(self) -> None:
        """Discard what the client is still sending, and then hang up.

        Closing at once would reset the connection, and the client would lose our response.
        """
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

    def _extend_timeout(self, size: int) -> None:
        extended = self._seconds_left + size / _BYTES_A_SECOND
        self._seconds_left = min(extended, self._config.client_seconds)

    def _wait(self, event: int, factor: int = 1) -> None:
        concurrency_limit.release()
        poll, self._waiting_since = select.poll(), time.monotonic()
        poll.register(self._socket, event)
        self.waiting.add(self)
        try:
            is_ready = self._seconds_left > 0 and poll.poll(1000 * factor * self._seconds_left)
        finally:
            self.waiting.discard(self)
        self._seconds_left -= (time.monotonic() - self._waiting_since) / factor
        if not is_ready:
            # gunicorn takes ECONNRESET to be the client's fault, and logs no error.
            raise TimeoutError(errno.ECONNRESET, "The client is too slow.")
