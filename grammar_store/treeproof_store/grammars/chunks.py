"""A packed grammar in Redis: strings of about a mebibyte, each with a checksum."""

import hashlib
import io
import secrets
from collections.abc import Callable, Iterator
from typing import TypedDict

from redis import Redis

from treeproof_store import redis_keys

# With Redis's header a full mebibyte would fall into the allocator's next size, 1.25 MiB.
_CHUNK_BYTES = (1 << 20) - 64


class Chunks(TypedDict):
    # Each writer has keys of its own, so two builds of one version cannot harm each other.
    upload: str
    checksums: list[str]


def plan(data: bytes) -> Chunks:
    return {"upload": secrets.token_hex(12), "checksums": [*map(_checksum, _cut(data))]}


def write(redis: Redis, chunks: Chunks, data: bytes, after_each: Callable[[], None]) -> None:
    for key, chunk in zip(_keys(label(chunks)), _cut(data), strict=True):
        redis.set(key, chunk)
        after_each()


def exist(redis: Redis, chunks: Chunks) -> bool:
    return all(redis.exists(key) for key in _keys(label(chunks)))


def read(redis: Redis, chunks: Chunks) -> bytes | None:
    """The data, or None if a chunk is missing or corrupt."""
    # One block, which goes back to the system when it is freed. Many small ones would stay.
    data = io.BytesIO()
    for key, checksum in zip(_keys(label(chunks)), chunks["checksums"], strict=True):
        chunk = redis.get(key)
        if not isinstance(chunk, bytes) or _checksum(chunk) != checksum:
            return None
        data.write(chunk)
    return data.getvalue()


def label(chunks: Chunks) -> str:
    """All that it takes to find their keys."""
    return f"{chunks['upload']}:{len(chunks['checksums'])}"


def delete(redis: Redis, label: str) -> None:
    for key in _keys(label):
        redis.unlink(key)


def _keys(label: str) -> list[str]:
    upload, count = label.split(":")
    return [redis_keys.chunk(upload, index) for index in range(int(count))]


def _cut(data: bytes) -> Iterator[bytes]:
    return (data[start : start + _CHUNK_BYTES] for start in range(0, len(data), _CHUNK_BYTES))


def _checksum(chunk: bytes) -> str:
    return hashlib.sha256(chunk).hexdigest()[:16]
