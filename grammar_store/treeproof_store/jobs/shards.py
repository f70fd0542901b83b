"""Spreading a job's shards over the workers that are idle.

The job's own worker offers a few shards at a time, so that memory stays flat in it and in Redis.
For each idle worker it queues a helper, which is a small job that takes offered shards. It also
takes shards itself, so one worker is enough, and it repeats any shard that a helper fails at or
dies with.
"""

import secrets
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import cast

from rq import Queue, Worker

from treeproof.errors import InputError
from treeproof_store import redis_keys
from treeproof_store.errors import StoreError
from treeproof_store.jobs import stored_form
from treeproof_store.jobs.shared_data import SharedData
from treeproof_store.jobs.spool import EXPIRY_SECONDS

# Turns a shard into its result. Neither may be empty. The function may run in any worker and more
# than once, and must give the same result each time.
ShardFunction = Callable[[bytes], bytes]

_HELPER_ID_PREFIX = "help-"
_POLL_SECONDS = 0.01
# How often a job looks for idle workers.
_RECRUITING_SECONDS = 0.5
# A helper leaves when it has had no shard for this long.
_IDLE_SECONDS = 2.0
# A helper is taken for dead when it is this much later than twice our own slowest shard.
_GRACE_SECONDS = 5.0
# With these in Redis, the helpers stay busy while the job's own worker does a shard.
_SHARDS_PER_HELPER = 3
# The result that a helper stores for a shard that it failed at.
_FAILED = b""
# Sets a field of the shared data, unless the job has ended. Given a number, it offers that too.
_PUT = """
if redis.call('EXISTS', KEYS[1]) == 0 then return end
redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
if ARGV[3] then
    redis.call('RPUSH', KEYS[2], ARGV[3])
    redis.call('EXPIRE', KEYS[2], ARGV[4])
end"""


class ShardScheduler:
    """The side of the job's own worker. `help_with_shards` is the side of a helper."""

    def __init__(self, shared: SharedData, queue: Queue, helper_task: str, timeout: int) -> None:
        self.shared = shared
        self._queue, self._helper_task, self._timeout = queue, helper_task, timeout
        self._exchange = _ShardExchange(shared)
        # No number is used twice, so a late result cannot be taken for that of a later shard.
        self._numbers = count()
        self._offered: dict[int, bytes] = {}
        self._results: dict[int, bytes] = {}
        self._other_workers = 0
        self._has_a_helper_failed = False
        self._next_recruiting = self._slowest_seconds = 0.0

    def map(
        self,
        function: ShardFunction,
        shards: Iterable[bytes],
        while_waiting: Callable[[], None] = lambda: None,
    ) -> Iterator[bytes]:
        """Yield the result of each shard, in order. One call must end before the next begins."""
        self._next_recruiting = self._slowest_seconds = 0.0
        pending: deque[int] = deque()
        for shard in shards:
            self._recruit_helpers()
            if not (pending or self._other_workers):
                yield function(shard)
                continue
            number = next(self._numbers)
            self._offered[number] = shard
            self._exchange.offer(number, shard)
            pending.append(number)
            if len(pending) > _SHARDS_PER_HELPER * self._other_workers + 1:
                yield self._await_result(function, pending.popleft(), while_waiting)
        while pending:
            yield self._await_result(function, pending.popleft(), while_waiting)

    def queue_helper(self) -> None:
        self._queue.enqueue(
            stored_form.function_name(self._helper_task),
            args=stored_form.encode_helper(self.shared.id),
            job_id=_HELPER_ID_PREFIX + secrets.token_hex(12),
            description=self._helper_task,
            job_timeout=self._timeout,
            result_ttl=0,
            failure_ttl=EXPIRY_SECONDS,
        )

    def _await_result(
        self, function: ShardFunction, number: int, while_waiting: Callable[[], None]
    ) -> bytes:
        """Work on any offered shard until this one has its result."""
        start = time.monotonic()
        while number not in self._results:
            while_waiting()
            self._recruit_helpers()
            result = self._exchange.result(number)
            if result:
                self._results[number] = result
            elif result == _FAILED:
                # If the shard itself is at fault, it raises here too, and fails the job.
                self._has_a_helper_failed = True
                self._run_here(function, number)
            elif (taken := self._exchange.take()) in self._offered:
                self._run_here(function, taken)
            elif time.monotonic() > start + 2 * self._slowest_seconds + _GRACE_SECONDS:
                self._run_here(function, number)
            else:
                time.sleep(_POLL_SECONDS)
        self._exchange.forget(number)
        del self._offered[number]
        return self._results.pop(number)

    def _run_here(self, function: ShardFunction, number: int) -> None:
        start = time.monotonic()
        self._results[number] = function(self._offered[number])
        self._slowest_seconds = max(self._slowest_seconds, time.monotonic() - start)

    def _recruit_helpers(self) -> None:
        """Count the other workers, and queue a helper for each idle one unless a job is waiting."""
        if time.monotonic() < self._next_recruiting:
            return
        self._next_recruiting = time.monotonic() + _RECRUITING_SECONDS
        workers = Worker.all(queue=self._queue, serializer=self._queue.serializer)
        self._other_workers = 0 if self._has_a_helper_failed else max(0, len(workers) - 1)
        if self._other_workers and self._queue.is_empty():
            for worker in workers:
                if worker.get_state() == "idle":
                    self.queue_helper()


def help_with_shards(function: ShardFunction, shared: SharedData, queue: Queue) -> None:
    """Take a job's shards until it has no more, or until another job needs this worker."""
    exchange, deadline = _ShardExchange(shared), time.monotonic() + _IDLE_SECONDS
    while time.monotonic() < deadline and not _has_waiting_job(queue) and shared.exists():
        if (number := exchange.take()) is None:
            time.sleep(_POLL_SECONDS)
        elif shard := exchange.shard(number):
            result = _FAILED
            try:
                result = function(shard)
            except (InputError, StoreError):
                # The job's own worker reports the error, or the job has just ended.
                return
            finally:
                exchange.put_result(number, result)
            deadline = time.monotonic() + _IDLE_SECONDS


def _has_waiting_job(queue: Queue) -> bool:
    return not all(id.startswith(_HELPER_ID_PREFIX) for id in queue.get_job_ids(0, 100))


class _ShardExchange:
    """The offered shards and their results in Redis. They do not count towards the quota."""

    def __init__(self, shared: SharedData) -> None:
        self._redis, self._data = shared.redis, shared.key
        self._waiting = redis_keys.waiting_shards(shared.id)

    def offer(self, number: int, shard: bytes) -> None:
        self._put(f"in:{number}", shard, number, EXPIRY_SECONDS)

    def take(self) -> int | None:
        """Return the number of the oldest shard that nobody has taken."""
        number = cast(bytes | None, self._redis.lpop(self._waiting))
        return None if number is None else int(number)

    def shard(self, number: int) -> bytes | None:
        return cast(bytes | None, self._redis.hget(self._data, f"in:{number}"))

    def put_result(self, number: int, result: bytes) -> None:
        self._put(f"out:{number}", result)

    def result(self, number: int) -> bytes | None:
        return cast(bytes | None, self._redis.hget(self._data, f"out:{number}"))

    def forget(self, number: int) -> None:
        self._redis.hdel(self._data, f"in:{number}", f"out:{number}")

    def _put(self, field: str, data: bytes, *offer: int) -> None:
        self._redis.eval(_PUT, 2, self._data, self._waiting, field, data, *offer)
