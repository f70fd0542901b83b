"""What the benchmarks of a loaded service share: replicas, and a client that costs very little."""

import re
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import psutil

from benchmarks.harness import TREEPROOF, answer, treebank
from treeproof_store.connection.embedded import EmbeddedRedis

_LENGTH = re.compile(rb"(?i)content-length: (\d+)")


class Store(NamedTuple):
    url: str
    folder: Path
    key: str


class Replica(NamedTuple):
    port: int
    process: psutil.Process

    @property
    def workers(self) -> list[psutil.Process]:
        [master] = self.process.children()
        return master.children()


@contextmanager
def keyed_store() -> Iterator[Store]:
    with tempfile.TemporaryDirectory() as folder, EmbeddedRedis(Path(folder)) as redis:
        key = answer("key", "create", "load", "--scope=admin", "--redis", redis.url)["key"]
        yield Store(redis.url, Path(folder), key)


@contextmanager
def running(store: Store, *arguments: str) -> Iterator[tuple[psutil.Process, Path]]:
    """Run a command, and yield its process and the file of its log."""
    with tempfile.NamedTemporaryFile(dir=store.folder) as log:
        command = [*TREEPROOF, *arguments, "--redis", store.url]
        with subprocess.Popen(command, stderr=log) as process:
            try:
                yield psutil.Process(process.pid), Path(log.name)
            finally:
                process.terminate()


@contextmanager
def replica(store: Store, workers: int) -> Iterator[Replica]:
    with running(store, "serve", "--port=0", f"--workers={workers}") as (process, log):
        while not (ready := re.search(r"ready at \S+:(\d+)", log.read_text())):
            assert process.status() != psutil.STATUS_ZOMBIE, log.read_text()
            time.sleep(0.1)
        yield Replica(int(ready[1]), process)


def sentences(start: int, count: int) -> bytes:
    """Return `count` sentences of en_ewt-dev."""
    blocks = treebank("en_ewt-dev").read_bytes().split(b"\n\n")[start : start + count]
    return b"".join(block + b"\n\n" for block in blocks)


def scoring(store: Store, body: bytes, query: str = "") -> bytes:
    """Return the bytes of a whole HTTP request to score `body`."""
    head = f"POST /v1/grammars/en/score?{query} HTTP/1.1\r\nHost: localhost\r\n"
    head += f"Authorization: Bearer {store.key}\r\nContent-Length: {len(body)}\r\n\r\n"
    return head.encode() + body


class Connection(socket.socket):
    def __init__(self, port: int) -> None:
        super().__init__()
        self.connect(("127.0.0.1", port))

    def ask(self, request: bytes) -> bytes:
        """Send a request, and return the answer's body. Never retry, and raise unless it is 200."""
        self.sendall(request)
        received = bytearray()
        while (end := received.find(b"\r\n\r\n")) < 0:
            received += self._more()
        length = _LENGTH.search(received, 0, end)
        if not (length and received.startswith(b"HTTP/1.1 200")):
            raise ConnectionError(bytes(received[:500]))
        while len(received) < end + 4 + int(length[1]):
            received += self._more()
        return bytes(received[end + 4 :])

    def _more(self) -> bytes:
        if data := self.recv(1 << 16):
            return data
        raise ConnectionError("closed")
