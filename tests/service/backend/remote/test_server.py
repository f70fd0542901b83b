import socket
import threading

import pytest

from treeproof_service.backend.remote.server import Server
from treeproof_store.errors import StoreError


@pytest.mark.parametrize(
    "rest", [b"Content-Length: 9\r\n\r\nhalf", b"Transfer-Encoding: chunked\r\n\r\n4\r\nhalf\r\n"]
)
def test_a_result_that_breaks_off_is_not_taken_for_whole(rest):
    def answer():
        with listener.accept()[0] as connection:
            connection.recv(1 << 16)
            connection.sendall(b"HTTP/1.1 200 OK\r\n" + rest)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=answer).start()
        with pytest.raises(StoreError, match="broke off"):
            list(Server(f"127.0.0.1:{listener.getsockname()[1]}").download("/v1/jobs/1/result"))
