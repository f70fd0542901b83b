"""A packed grammar in Redis: strings of about a mebibyte, each with a checksum."""

import hashlib
import secrets
from typing import TypedDict

from redis import Redis

from grammar_store import keys

# With Redis's header a full mebibyte would fall into the allocator's next size, 1.25 MiB.
_CHUNK_BYTES = (1 << 20) - 64
# Chunks expire until they are all written, so a writer that dies leaves none behind.
_WRITING_SECONDS = 600


class Chunks(TypedDict):
    # Each writer has keys of its own, so two builds of one version cannot harm each other.
    upload: str
    checksums: list[str]


def write(redis: Redis, data: bytes) -> Chunks:
    chunks: Chunks = {"upload": secrets.token_hex(12), "checksums": []}
    for index, start in enumerate(range(0, len(data), _CHUNK_BYTES)):
        chunk = data[start : start + _CHUNK_BYTES]
        redis.set(keys.chunk(chunks["upload"], index), chunk, ex=_WRITING_SECONDS)
        chunks["checksums"].append(_checksum(chunk))
    return chunks


def keep(redis: Redis, chunks: Chunks) -> bool:
    """Lift the expiry, and say whether every chunk is still there."""
    for key in _keys(chunks):
        redis.persist(key)
    return all(redis.exists(key) for key in _keys(chunks))


def read(redis: Redis, chunks: Chunks) -> bytes | None:
    """The data, or None if a chunk is missing or corrupt."""
    parts = []
    for key, checksum in zip(_keys(chunks), chunks["checksums"], strict=True):
        chunk = redis.get(key)
        if not isinstance(chunk, bytes) or _checksum(chunk) != checksum:
            return None
        parts.append(chunk)
    return b"".join(parts)


def delete(redis: Redis, chunks: Chunks) -> None:
    for key in _keys(chunks):
        redis.unlink(key)


def _keys(chunks: Chunks) -> list[str]:
    return [keys.chunk(chunks["upload"], index) for index in range(len(chunks["checksums"]))]


def _checksum(chunk: bytes) -> str:
    return hashlib.sha256(chunk).hexdigest()[:16]
