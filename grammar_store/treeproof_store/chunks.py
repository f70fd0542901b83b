"""A grammar's files in Redis, as chunks of about a mebibyte that are stored under their checksums.

Equal files have equal chunks, so a part is stored once however many versions and grammars have it.
Each chunk has a set of the uploads that use it, and is deleted when the last of them leaves.
"""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import cast

from msgspec import Struct
from redis import Redis

from treeproof.formats.container import PackedFile
from treeproof_store import redis_keys

# A chunk is a little under a mebibyte. With Redis's header, a full one would take the allocator's
# next size, which is 1.25 MiB.
_CHUNK_BYTES = (1 << 20) - 64

# KEYS are a chunk and its users, and ARGV[1] is an upload. Writing also mends a corrupt chunk.
_WRITE = """
redis.call('SADD', KEYS[2], ARGV[1])
if redis.call('GET', KEYS[1]) ~= ARGV[2] then redis.call('SET', KEYS[1], ARGV[2]) end"""
_RELEASE = """
redis.call('SREM', KEYS[2], ARGV[1])
if redis.call('EXISTS', KEYS[2]) == 0 then redis.call('UNLINK', KEYS[1]) end"""


class StoredFile(Struct):
    size: int
    # The checksum of each chunk, in order.
    chunks: list[str]


# The files of one upload, by their own checksums.
Listing = dict[str, StoredFile]


def list_files(files: Iterable[PackedFile]) -> Listing:
    return {
        file.checksum: StoredFile(file.size, [*map(_checksum, file.chunks(_CHUNK_BYTES))])
        for file in files
    }


def write(
    redis: Redis,
    upload: str,
    files: Sequence[PackedFile],
    listing: Listing,
    after_each: Callable[[], None],
) -> None:
    for file in files:
        checksums = listing[file.checksum].chunks
        for checksum, chunk in zip(checksums, file.chunks(_CHUNK_BYTES), strict=True):
            redis.eval(_WRITE, 2, *redis_keys.chunk(checksum), upload, chunk)
            after_each()


def exist(redis: Redis, listing: Listing) -> bool:
    return all(redis.exists(*redis_keys.chunk(checksum)) == 2 for checksum in _checksums(listing))


def read(
    redis: Redis, checksums: Sequence[str], if_damaged: Exception, keys: Sequence[str] = ()
) -> Iterator[bytes]:
    """Yield a file's chunks. Only those of format 1 have `keys` other than their checksums."""
    keys = keys or [redis_keys.chunk(checksum)[0] for checksum in checksums]
    for key, checksum in zip(keys, checksums, strict=True):
        chunk = cast(bytes | None, redis.get(key))
        if not (chunk and _checksum(chunk).startswith(checksum)):
            raise if_damaged
        yield chunk


def release(redis: Redis, upload: str, listing: Listing) -> None:
    """Delete those chunks of an upload that no other upload uses."""
    for checksum in _checksums(listing):
        redis.eval(_RELEASE, 2, *redis_keys.chunk(checksum), upload)


def _checksum(chunk: bytes) -> str:
    return hashlib.sha256(chunk).hexdigest()


def _checksums(listing: Listing) -> list[str]:
    return [checksum for file in listing.values() for checksum in file.chunks]
