"""A job's input or its result, kept in Redis in compressed chunks."""

import math
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import cast

from redis import Redis, RedisError

from treeproof.errors import LimitError
from treeproof_store import redis_keys
from treeproof_store.errors import StoreError

# How long an upload waits for a worker, and a result for its download.
EXPIRY_SECONDS = 24 * 3600
ACCOUNTS = redis_keys.SPOOL_SIZES, redis_keys.BUILD_SPOOL_SIZES


class Spool:
    def __init__(self, redis: Redis, upload: str, *, of_build: bool = False) -> None:
        self._redis = redis
        self._sizes = redis_keys.BUILD_SPOOL_SIZES if of_build else redis_keys.SPOOL_SIZES
        self._upload = upload
        self._key = redis_keys.spool(upload)
        self._size = 0

    @classmethod
    def of_output(cls, redis: Redis, job: str) -> "Spool":
        return cls(redis, f"{job}-output")

    def exists(self) -> bool:
        return bool(self._redis.exists(self._key))

    def write(self, file: int, chunks: Iterable[bytes], quota: float = math.inf) -> int:
        """Store one file, and return its number of chunks. A result counts, but is not refused."""
        written = 0
        self._settle_accounts()
        for chunk in filter(None, chunks):
            compressed = zlib.compress(chunk, 1)
            self._size += len(compressed)
            with self._redis.pipeline() as pipeline:
                pipeline.hset(self._key, f"{file}:{written}", compressed)
                pipeline.expire(self._key, EXPIRY_SECONDS)
                pipeline.hset(self._sizes, self._upload, str(self._size))
                pipeline.hvals(self._sizes)
                self._check_quota(sum(map(int, pipeline.execute()[-1])), quota)
            written += 1
        return written

    def read(self, file: int, chunks: int) -> Iterator[bytes]:
        for index in range(chunks):
            compressed = self._redis.hget(self._key, f"{file}:{index}")
            if not isinstance(compressed, bytes):
                raise StoreError("The upload expired before a worker took the job. Send it again.")
            yield zlib.decompress(compressed)

    def delete(self) -> None:
        with suppress(RedisError):  # it expires in any case
            self._redis.unlink(self._key)
            for sizes in ACCOUNTS:
                self._redis.hdel(sizes, self._upload)

    def _check_quota(self, used: int, quota: float) -> None:
        limit = f"the quota of {quota:,} compressed bytes (TREEPROOF_SPOOL_BYTES)"
        if self._size > quota:
            raise LimitError(f"The upload is larger than {limit}. Send less, or raise the quota.")
        if used > quota:
            raise StoreError(
                f"Waiting jobs have used up {limit}, which the results of the last day count "
                f"towards too. Try again later, or delete a result with `treeproof job cancel`."
            )

    def _settle_accounts(self) -> None:
        """Stop counting uploads that have expired."""
        for upload in cast(list[bytes], self._redis.hkeys(self._sizes)):
            if not self._redis.exists(redis_keys.spool(upload.decode())):
                self._redis.hdel(self._sizes, upload)
