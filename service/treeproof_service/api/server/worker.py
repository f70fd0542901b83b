"""gunicorn's threaded worker, with a thread for each request and `turns` to bound the work."""

import errno
import mmap
import selectors
import socket
import time
from contextlib import suppress
from functools import partial
from typing import Any

from gunicorn.http import errors
from gunicorn.workers.gthread import TConn, ThreadWorker

from treeproof_service import logs
from treeproof_service.api import concurrency_limit
from treeproof_service.api.problems import problem
from treeproof_service.api.server.client_socket import ClientSocket
from treeproof_service.config import Config

THREADS = 256
# Past this, the slowest client makes room for a new one.
_MOST_AWAITED = THREADS - 32
_FIRST_BYTE_SECONDS = 5
_YIELD_SECONDS = 0.002
_STATUSES = {
    errors.LimitRequestLine: 414,
    errors.ExpectationFailed: 417,
    errors.LimitRequestHeaders: 431,
    errors.UnsupportedTransferCoding: 501,
}
# How many connections each worker has, in memory that they share.
_CONNECTIONS = mmap.mmap(-1, 1024)


class Worker(ThreadWorker):  # type: ignore[misc]
    # Its place in `_CONNECTIONS`, which the master gives it.
    place = 0
    nr_conns: int

    def init_process(self) -> None:
        self._config = Config.from_environment()
        super().init_process()

    def notify(self) -> None:
        _CONNECTIONS[self.place] = min(self.nr_conns, 255)
        super().notify()

    def accept(self, listener: socket.socket) -> None:
        # Connections are kept alive, so the quickest worker would be left with all the work.
        if self.nr_conns > min(_CONNECTIONS[: self.cfg.workers]) + 1:
            time.sleep(_YIELD_SECONDS)
        self._accept(listener)

    def _accept(self, listener: socket.socket) -> bool:
        try:
            sock, address = listener.accept()
        except OSError as error:
            if error.errno not in (errno.EAGAIN, errno.ECONNABORTED):
                raise
            return False
        self.nr_conns += 1
        # It gets no thread until it has sent something.
        conn = TConn(self.cfg, ClientSocket(sock, self._config), address, listener.getsockname())
        conn.timeout = time.monotonic() + _FIRST_BYTE_SECONDS
        self.pending_conns.append(conn)
        on_data = partial(self.on_pending_socket_readable, conn)
        self.poller.register(conn.sock, selectors.EVENT_READ, on_data)
        return True

    def set_accept_enabled(self, enabled: bool) -> None:
        super().set_accept_enabled(enabled)
        if not (enabled or self.alive):
            # Serve those who have connected, and let the others know at once to go elsewhere.
            while self.sockets:
                listener = self.sockets.pop()
                while self._accept(listener):
                    pass
                listener.close()

    def enqueue_req(self, conn: Any) -> None:
        self._make_room()
        super().enqueue_req(conn)

    def murder_pending(self) -> None:
        self._make_room()
        super().murder_pending()

    def _make_room(self) -> None:
        if (excess := len(ClientSocket.awaited) - _MOST_AWAITED) > 0:
            for client in sorted(ClientSocket.awaited.copy(), key=ClientSocket.deadline)[:excess]:
                ClientSocket.awaited.discard(client)
                client.hang_up()

    def handle(self, conn: Any) -> Any:
        conn.sock.begin()
        logs.request_id.set(None)
        if not (is_kept := super().handle(conn)):
            # gunicorn would wait for the client on the thread that accepts all others.
            conn.sock.linger()
        return is_kept

    def handle_request(self, req: Any, conn: Any) -> Any:
        concurrency_limit.current.set(turn := concurrency_limit.Slot())
        try:
            return super().handle_request(req, conn)
        finally:
            turn.move(None)
            conn.sock.flush()

    def handle_error(self, req: Any, client: ClientSocket, addr: Any, exc: BaseException) -> None:
        """gunicorn's own would answer in HTML, and log the request, which may hold a key."""
        if isinstance(exc, errors.ParseException) and req is None:
            status, cause = _STATUSES.get(type(exc), 400), type(exc).__name__
            self.log.warning("A request was not valid HTTP: %s.", cause)
            answer = problem(status, f"The request is not valid HTTP, or too long ({cause}).")
        else:
            self.log.error("A request met a fault.", exc_info=exc)
            answer = problem(500, "The server met a fault. See its log.")
        head = f"HTTP/1.1 {answer.status}\r\nConnection: close\r\n{answer.headers}"
        with suppress(OSError):
            client.sendall(head.encode() + answer.get_data())
