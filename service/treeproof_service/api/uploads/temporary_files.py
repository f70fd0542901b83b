"""Temporary files for request bodies and responses that are still being transferred."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from tempfile import SpooledTemporaryFile
from typing import IO, Self

from werkzeug.exceptions import ServiceUnavailable

from treeproof.formats.decoding import CHUNK_BYTES
from treeproof_service.config import variable


class LimitedTemporaryFile:
    """A temporary file that stays in memory while it is small.

    All such files of one process together may hold `most_bytes` on disk. Past that, `write`
    refuses the request with 503.
    """

    _lock = threading.Lock()
    _total = 0

    def __init__(self, most_bytes: int) -> None:
        self.file = SpooledTemporaryFile(CHUNK_BYTES)  # noqa: SIM115
        self.size = 0
        self._counted = 0
        self._most_bytes = most_bytes

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._update_total(0)
        self.file.close()

    def write(self, data: bytes | memoryview) -> None:
        self.size += len(data)
        if self.size > CHUNK_BYTES and self._update_total(self.size) > self._most_bytes:
            raise _no_room(f"raise {variable('scratch_bytes')}")
        try:
            self.file.write(data)
        except OSError as error:
            raise _no_room("make room in its temporary folder") from error

    def chunks(self) -> Iterator[bytes]:
        self.file.seek(0)
        return iter(lambda: self.file.read(CHUNK_BYTES), b"")

    def _update_total(self, size: int) -> int:
        """Count this file as `size` bytes, and return the new total of the process."""
        with self._lock:
            LimitedTemporaryFile._total += size - self._counted
            self._counted = size
            return LimitedTemporaryFile._total


@contextmanager
def spooled(chunks: Iterable[bytes], most_bytes: int) -> Iterator[IO[bytes]]:
    with LimitedTemporaryFile(most_bytes) as temporary:
        for chunk in chunks:
            temporary.write(chunk)
        yield temporary.file


def _no_room(remedy: str) -> ServiceUnavailable:
    return ServiceUnavailable(
        f"This server has no room for more large requests. Try again shortly, or {remedy}."
    )
