"""A job's uploads or its result, kept in Redis in compressed chunks and counted in a quota."""

import math
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import cast

from redis import Redis, RedisError

from treeproof.errors import LimitError
from treeproof_store import redis_keys
from treeproof_store.errors import StoreError
from treeproof_store.jobs.queues import QueueName

# How long an upload waits for a worker, and a result for its download.
EXPIRY_SECONDS = 24 * 3600
# Each queue has its own quota, so that bulk work cannot use up the room that builds need.
_SIZES = {"bulk": redis_keys.BULK_SPOOL_SIZES, "builds": redis_keys.BUILD_SPOOL_SIZES}


class Spool:
    def __init__(self, redis: Redis, id: str, queue: QueueName = "bulk") -> None:
        """What is written counts towards the quota of `queue`."""
        self._redis = redis
        self._sizes = _SIZES[queue]
        self._id = id
        self._key = redis_keys.spool(id)
        self._size = 0

    @classmethod
    def of_output(cls, redis: Redis, job_id: str) -> "Spool":
        return cls(redis, f"{job_id}-output")

    def exists(self) -> bool:
        return bool(self._redis.exists(self._key))

    def write(self, file: int, chunks: Iterable[bytes], quota: float = math.inf) -> int:
        """Store one file, and return its number of chunks.

        A result is written with no `quota`: it counts towards the quota, but is never refused.
        """
        written = 0
        self._stop_counting_expired()
        for chunk in filter(None, chunks):
            compressed = zlib.compress(chunk, 1)
            self._size += len(compressed)
            with self._redis.pipeline() as pipeline:
                pipeline.hset(self._key, f"{file}:{written}", compressed)
                pipeline.expire(self._key, EXPIRY_SECONDS)
                pipeline.hset(self._sizes, self._id, str(self._size))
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
        with suppress(RedisError):  # It expires in any case.
            self._redis.unlink(self._key)
            for sizes in _SIZES.values():
                self._redis.hdel(sizes, self._id)

    def _check_quota(self, used: int, quota: float) -> None:
        limit = f"the quota of {quota:,} compressed bytes (TREEPROOF_SPOOL_BYTES)"
        if self._size > quota:
            raise LimitError(f"The upload is larger than {limit}. Send less, or raise the quota.")
        if used > quota:
            raise StoreError(
                f"Waiting jobs have used up {limit}, which the results of the last day count "
                f"towards too. Try again later, or delete a result with `treeproof job cancel`."
            )

    def _stop_counting_expired(self) -> None:
        for id in _counted(self._redis, self._sizes):
            if not self._redis.exists(redis_keys.spool(id)):
                self._redis.hdel(self._sizes, id)


def jobs_with_uploads(redis: Redis) -> list[str]:
    """Return the ids of the jobs whose uploads count towards a quota."""
    # Results and shared data are spooled under the job's id with a suffix.
    return [id for sizes in _SIZES.values() for id in _counted(redis, sizes) if "-" not in id]


def _counted(redis: Redis, sizes: str) -> list[str]:
    return [id.decode() for id in cast(list[bytes], redis.hkeys(sizes))]
