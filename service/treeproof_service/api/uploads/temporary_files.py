"""Where bodies and answers wait while they are on their way: on disk, unless they are small."""

import threading
from collections.abc import Iterator
from tempfile import SpooledTemporaryFile
from typing import Self

from werkzeug.exceptions import ServiceUnavailable

from treeproof.formats.decoding import CHUNK_BYTES
from treeproof_service.config import variable


class LimitedTemporaryFile:
    """A temporary file. All those of one process may hold `most_bytes` on disk."""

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
        self._count(0)
        self.file.close()

    def write(self, data: bytes | memoryview) -> None:
        self.size += len(data)
        if self.size > CHUNK_BYTES and self._count(self.size) > self._most_bytes:
            raise _full(f"raise {variable('scratch_bytes')}")
        try:
            self.file.write(data)
        except OSError as error:
            raise _full("make room in its temporary folder") from error

    def chunks(self) -> Iterator[bytes]:
        self.file.seek(0)
        return iter(lambda: self.file.read(CHUNK_BYTES), b"")

    def _count(self, size: int) -> int:
        with self._lock:
            LimitedTemporaryFile._total += size - self._counted
            self._counted = size
            return LimitedTemporaryFile._total


def _full(remedy: str) -> ServiceUnavailable:
    return ServiceUnavailable(
        f"This server has no room for more large requests. Try again shortly, or {remedy}."
    )
