"""The data that a sharded job shares with its helpers."""

import secrets
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from redis import Redis, RedisError

from treeproof_store import redis_keys
from treeproof_store.errors import StoreError
from treeproof_store.jobs.queues import StoredJob
from treeproof_store.jobs.spool import EXPIRY_SECONDS, Spool

# Stores a value and counts it towards the quota, unless the job has ended.
_PUT = """
if redis.call("EXISTS", KEYS[1]) == 0 then return 0 end
local before = redis.call("HSTRLEN", KEYS[1], ARGV[1])
redis.call("HSET", KEYS[1], ARGV[1], ARGV[2])
redis.call("EXPIRE", KEYS[1], ARGV[4])
return redis.call("HINCRBY", KEYS[2], ARGV[3], string.len(ARGV[2]) - before)
"""


class SharedData:
    """Named values in one Redis hash, which exists for as long as the job runs.

    A helper may outlive its job. Whatever it writes after the job has ended is dropped.
    """

    def __init__(self, redis: Redis, id: str) -> None:
        self.redis, self.id = redis, id
        self.key = redis_keys.spool(id)

    def create(self) -> None:
        with self.redis.pipeline() as pipeline:
            # Redis has no empty hashes.
            pipeline.hset(self.key, "", b"")
            pipeline.expire(self.key, EXPIRY_SECONDS)
            pipeline.execute()

    def exists(self) -> bool:
        return bool(self.redis.exists(self.key))

    def put(self, name: str, data: bytes) -> None:
        arguments = name, zlib.compress(data, 1), self.id, EXPIRY_SECONDS
        self.redis.eval(_PUT, 2, self.key, redis_keys.BULK_SPOOL_SIZES, *arguments)

    def get(self, name: str) -> bytes:
        compressed = self.redis.hget(self.key, name)
        if not isinstance(compressed, bytes):
            raise StoreError("The job's shards have expired or were deleted. Submit it again.")
        return zlib.decompress(compressed)

    def delete(self) -> None:
        Spool(self.redis, self.id).delete()
        with suppress(RedisError):  # It expires in any case.
            self.redis.unlink(redis_keys.waiting_shards(self.id))


@contextmanager
def new_shared_data(job: StoredJob) -> Iterator[SharedData]:
    """Give a running job its shared data, and delete that at the end."""
    # A job whose worker died is tried again. It gets a new id, which its earlier helpers lack.
    delete_shared_data(job)
    shared = SharedData(job.connection, f"{job.id}-{secrets.token_hex(4)}")
    job.update_meta(shards=shared.id)
    shared.create()
    try:
        yield shared
    finally:
        shared.delete()


def delete_shared_data(job: StoredJob) -> None:
    if id := job.meta.get("shards"):
        SharedData(job.connection, id).delete()
