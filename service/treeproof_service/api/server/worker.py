"""gunicorn's threaded worker, adapted to face slow clients with no proxy in front of it.

No stock worker of gunicorn 27 passes tests/failures/test_uploads.py. WSGI middleware could time
out a slow body and buffer a response, but these faults lie outside the app, and have no setting:

- Neither `gthread` nor `asgi` times out a client that sends its headers slowly. Under `gthread`
  each such client holds a thread, so a few hundred of them starve all others.
- Both close the connection on a client that goes on sending after a refusal. The client gets a
  broken pipe in place of our 413. `gthread` discards only 64 KiB before it closes.
- Both answer a malformed request with an error of their own, and not with a problem document.
- While `gthread` shuts down, it keeps its listener open. New clients then wait in vain, when they
  could be refused at once and go to another replica.

So this worker wraps each socket in a `ClientSocket`. It also gives each request its `Slot`, and
spreads the connections evenly over the worker processes.
"""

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
# When more threads than this wait for their clients, the slowest clients are disconnected.
_MOST_WAITING = THREADS - 32
_FIRST_BYTE_SECONDS = 5
_YIELD_SECONDS = 0.002
_STATUSES = {
    errors.LimitRequestLine: 414,
    errors.ExpectationFailed: 417,
    errors.LimitRequestHeaders: 431,
    errors.UnsupportedTransferCoding: 501,
}
# Byte n is the number of connections that worker n has. All workers share this memory.
_CONNECTIONS = mmap.mmap(-1, 1024)


class Worker(ThreadWorker):  # type: ignore[misc]
    # The worker's index in `_CONNECTIONS`. The master sets it before the fork.
    index = 0
    nr_conns: int

    def init_process(self) -> None:
        self._config = Config.from_environment()
        super().init_process()

    def notify(self) -> None:
        _CONNECTIONS[self.index] = min(self.nr_conns, 255)
        super().notify()

    def accept(self, listener: socket.socket) -> None:
        # A busy worker lets the others accept first. Connections are kept alive, so the quickest
        # worker would otherwise be left with all the work.
        if self.nr_conns > min(_CONNECTIONS[: self.cfg.workers]) + 1:
            time.sleep(_YIELD_SECONDS)
        self._accept(listener)

    def _accept(self, listener: socket.socket) -> bool:
        """Accept a connection, and return False if none was waiting."""
        try:
            sock, address = listener.accept()
        except OSError as error:
            if error.errno not in (errno.EAGAIN, errno.ECONNABORTED):
                raise
            return False
        self.nr_conns += 1
        # The connection gets no thread until the client has sent something.
        conn = TConn(self.cfg, ClientSocket(sock, self._config), address, listener.getsockname())
        conn.timeout = time.monotonic() + _FIRST_BYTE_SECONDS
        self.pending_conns.append(conn)
        on_data = partial(self.on_pending_socket_readable, conn)
        self.poller.register(conn.sock, selectors.EVENT_READ, on_data)
        return True

    def set_accept_enabled(self, enabled: bool) -> None:
        super().set_accept_enabled(enabled)
        if not (enabled or self.alive):
            # The worker is stopping. It serves the clients that have already connected, and closes
            # its listeners so that new ones are refused at once and can go to another replica.
            while self.sockets:
                listener = self.sockets.pop()
                while self._accept(listener):
                    pass
                listener.close()

    def enqueue_req(self, conn: Any) -> None:
        self._disconnect_slowest()
        super().enqueue_req(conn)

    def murder_pending(self) -> None:
        self._disconnect_slowest()
        super().murder_pending()

    def _disconnect_slowest(self) -> None:
        if (excess := len(ClientSocket.waiting) - _MOST_WAITING) > 0:
            for client in sorted(ClientSocket.waiting.copy(), key=ClientSocket.deadline)[:excess]:
                ClientSocket.waiting.discard(client)
                client.hang_up()

    def handle(self, conn: Any) -> Any:
        conn.sock.reset_timeout()
        logs.request_id.set(None)
        if not (is_kept := super().handle(conn)):
            # gunicorn would linger on its main thread, and accept nobody in the meantime.
            conn.sock.linger()
        return is_kept

    def handle_request(self, req: Any, conn: Any) -> Any:
        concurrency_limit.current_slot.set(slot := concurrency_limit.Slot())
        try:
            return super().handle_request(req, conn)
        finally:
            slot.release()
            conn.sock.flush()

    def handle_error(self, req: Any, client: ClientSocket, addr: Any, exc: BaseException) -> None:
        """Answer with a problem. gunicorn would send HTML, and log a path that may hold a key."""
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
