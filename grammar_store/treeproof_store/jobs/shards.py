"""Running the passes of a job as shards, over as many workers as there are.

The job's own worker lists the shards of a pass, queues a helper for each other worker, and then
takes shards from the list as they do. So it never waits for a free worker, and one is enough.
"""

import secrets
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import cast

from redis import Redis, RedisError
from rq import Worker, get_current_job

from treeproof.errors import InputError
from treeproof_store import redis_keys
from treeproof_store.errors import StoreError
from treeproof_store.jobs.queues import TASKS, queue_on
from treeproof_store.jobs.spool import EXPIRY_SECONDS, Spool

# Does one shard of the named pass. It must give the same result when it is repeated.
Work = Callable[[str, int], None]

# How the ids of helpers begin, and the one pass of a job that is a `Stream`.
HELPER, STREAM = "help-", "stream"
_POLL_SECONDS = 0.05
# A shard that takes this much longer than twice the slowest has lost its worker, and is done again.
PATIENCE_SECONDS = 5.0
_DONE = b""
_FAULT = "A shard of the job met a fault. See the workers' logs, and submit the job again."
# Stores a value unless the job has ended, and counts it towards the quota.
_PUT = """
if redis.call("EXISTS", KEYS[1]) == 0 then return 0 end
local before = redis.call("HSTRLEN", KEYS[1], ARGV[1])
redis.call("HSET", KEYS[1], ARGV[1], ARGV[2])
redis.call("EXPIRE", KEYS[1], ARGV[4])
return redis.call("HINCRBY", KEYS[2], ARGV[3], string.len(ARGV[2]) - before)
"""


class Shards:
    """The data that the workers of one job share, and the way to set them to work.

    `helper` names a function in `tasks` that takes `(name, pass_name)` and calls `help`.
    """

    def __init__(
        self,
        redis: Redis,
        name: str,
        helper: str = "",
        timeout: int = -1,
        queue: str = redis_keys.QUEUE,
    ) -> None:
        self.redis, self.name, self.queue = redis, name, queue_on(redis, queue)
        self._helper, self._timeout = helper, timeout
        self._data = redis_keys.spool(name)

    def put(self, name: str, data: bytes) -> None:
        arguments = name, zlib.compress(data, 1), self.name, EXPIRY_SECONDS
        self.redis.eval(_PUT, 2, self._data, redis_keys.SPOOL_SIZES, *arguments)

    def get(self, name: str) -> bytes:
        compressed = self.redis.hget(self._data, name)
        if not isinstance(compressed, bytes):
            raise StoreError("The job's shards have expired or were deleted. Submit it again.")
        return zlib.decompress(compressed)

    def run(self, work: Work, name: str, shards: int, progress: Callable[[float], None]) -> None:
        """Return when every shard of the pass is done. One that fails anywhere raises here."""
        waiting, outcomes = redis_keys.shards(self.name, name)
        with self.redis.pipeline() as pipeline:
            pipeline.rpush(waiting, *range(shards))
            pipeline.expire(waiting, EXPIRY_SECONDS)
            pipeline.execute()
        helpers, slowest, last_done = 0, 0.0, time.monotonic()
        try:
            while missing := self._missing(outcomes, shards):
                progress(1 - len(missing) / shards)
                helpers = self._call_helpers(name, helpers)
                shard = self._take(waiting)
                if shard is None and time.monotonic() > last_done + 2 * slowest + PATIENCE_SECONDS:
                    shard = min(missing)
                if shard is None:
                    time.sleep(_POLL_SECONDS)
                    continue
                start = time.monotonic()
                work(name, shard)
                _set(self.redis, outcomes, str(shard), _DONE)
                last_done = time.monotonic()
                slowest = max(slowest, last_done - start)
        finally:
            with suppress(RedisError):
                self.redis.unlink(waiting, outcomes)

    def help(self, work: Work, name: str) -> None:
        """Take shards of a pass until none is left, which may be at once."""
        waiting, outcomes = redis_keys.shards(self.name, name)
        while (shard := self._take(waiting)) is not None:
            outcome = _FAULT.encode()
            try:
                work(name, shard)
                outcome = _DONE
            except (InputError, StoreError) as error:
                outcome = str(error).encode(errors="replace")
                return
            finally:
                _set(self.redis, outcomes, str(shard), outcome)

    def call_helper(self, name: str) -> None:
        self.queue.enqueue(
            f"{TASKS}.{self._helper}",
            args=(self.name, name),
            job_id=HELPER + secrets.token_hex(12),
            description=self._helper,
            job_timeout=self._timeout,
            result_ttl=0,
            failure_ttl=EXPIRY_SECONDS,
        )

    def _take(self, waiting: str) -> int | None:
        shard = cast(bytes | None, self.redis.lpop(waiting))
        return None if shard is None else int(shard)

    def _missing(self, outcomes: str, shards: int) -> list[int]:
        known = cast(dict[bytes, bytes], self.redis.hgetall(outcomes))
        if failure := next(filter(None, known.values()), None):
            raise StoreError(failure.decode())
        return [shard for shard in range(shards) if b"%d" % shard not in known]

    def _call_helpers(self, name: str, called: int) -> int:
        """One for each other worker, also for one that has started since the pass began."""
        waiting = self.redis.llen(redis_keys.shards(self.name, name)[0])
        wanted = min(Worker.count(queue=self.queue), waiting) - 1
        for _ in range(called, wanted):
            self.call_helper(name)
        return max(called, wanted)


@contextmanager
def sharded(helper: str) -> Iterator[Shards]:
    """In a task: room for its shards, which is cleared when the task ends."""
    job = get_current_job()
    assert job, "a task runs in a worker"
    redis = job.connection
    # A job whose worker died is tried again, and must not meet the helpers of its first try.
    if earlier := job.meta.get("shards"):
        clear(redis, earlier)
    name = job.meta["shards"] = f"{job.id}-{secrets.token_hex(4)}"
    job.save_meta()  # type: ignore[no-untyped-call]
    _set(redis, redis_keys.spool(name), "", b"")  # Nothing can be put there until it exists.
    try:
        yield Shards(redis, name, helper, int(job.timeout or -1), job.origin)
    finally:
        clear(redis, name)


def clear(redis: Redis, name: str) -> None:
    Spool(redis, name).delete()
    with suppress(RedisError):  # it expires in any case
        redis.unlink(*redis_keys.shards(name, STREAM))


def joined(name: str) -> Shards:
    """In a helper: the shards of the job that called it."""
    job = get_current_job()
    assert job, "a task runs in a worker"
    return Shards(job.connection, name, queue=job.origin)


def _set(redis: Redis, key: str, field: str, value: bytes) -> None:
    with redis.pipeline() as pipeline:
        pipeline.hset(key, field, value)
        pipeline.expire(key, EXPIRY_SECONDS)
        pipeline.execute()
