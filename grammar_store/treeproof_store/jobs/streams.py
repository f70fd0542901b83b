"""Spreading a stream of shards over the workers that are idle, with the results in order.

The job's own worker offers a few shards at a time, so memory stays flat in it and in Redis. It
takes them as its helpers do, and does again any that a helper fails at or dies with.
"""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import cast

from rq import Worker

from treeproof_store import redis_keys
from treeproof_store.jobs import shards
from treeproof_store.jobs.shards import HELPER, Shards
from treeproof_store.jobs.spool import EXPIRY_SECONDS

# It must give the same result, never an empty one, wherever and however often it is done.
Work = Callable[[bytes], bytes]

_POLL_SECONDS = 0.01
_CALL_SECONDS = 0.5
# A helper leaves after so long with nothing to do.
_IDLE_SECONDS = 2.0
_GIVEN_BACK = b""
# KEYS are the shared data and the waiting shards. Nothing is stored once the job has ended.
_PUT = """
if redis.call('EXISTS', KEYS[1]) == 0 then return end
redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
if ARGV[3] then
    redis.call('RPUSH', KEYS[2], ARGV[3])
    redis.call('EXPIRE', KEYS[2], ARGV[4])
end"""


class Stream:
    """`helper` of the `Shards` names a task that takes `(name, pass_name)` and calls `help`."""

    def __init__(self, shared: Shards) -> None:
        self._shared, self._redis = shared, shared.redis
        self._data = redis_keys.spool(shared.name)
        self._waiting = redis_keys.shards(shared.name, shards.STREAM)[0]
        self._offered: dict[int, bytes] = {}
        self._done: dict[int, bytes] = {}
        self._others, self._called, self._slowest = 0, 0.0, 0.0
        self._helpers_fail = False

    def has_company(self) -> bool:
        return Worker.count(queue=self._shared.queue) > 1

    def map(self, work: Work, items: Iterable[bytes]) -> Iterator[bytes]:
        order: deque[int] = deque()
        for number, item in enumerate(items):
            self._call_helpers()
            if not (order or self._others):
                yield work(item)
                continue
            self._offered[number] = item
            self._put(f"in:{number}", item, number, EXPIRY_SECONDS)
            order.append(number)
            # Enough to keep the helpers busy while we do a shard ourselves.
            if len(order) > 3 * self._others + 1:
                yield self._result(work, order.popleft())
        while order:
            yield self._result(work, order.popleft())

    def help(self, work: Work) -> None:
        """Take shards until the job has no more, or another job needs this worker."""
        busy = time.monotonic()
        while time.monotonic() < busy + _IDLE_SECONDS and self._is_wanted():
            if (number := self._take()) is None:
                time.sleep(_POLL_SECONDS)
            elif item := cast(bytes | None, self._redis.hget(self._data, f"in:{number}")):
                result = _GIVEN_BACK
                try:
                    result = work(item)
                finally:
                    self._put(f"out:{number}", result)
                busy = time.monotonic()

    def _result(self, work: Work, number: int) -> bytes:
        since = time.monotonic()
        while number not in self._done:
            self._call_helpers()
            result = cast(bytes | None, self._redis.hget(self._data, f"out:{number}"))
            if result:
                self._done[number] = result
            elif result == _GIVEN_BACK:
                self._helpers_fail = True
                self._do(work, number)
            elif (taken := self._take()) in self._offered:
                self._do(work, taken)
            elif time.monotonic() > since + 2 * self._slowest + shards.PATIENCE_SECONDS:
                self._do(work, number)
            else:
                time.sleep(_POLL_SECONDS)
        self._redis.hdel(self._data, f"in:{number}", f"out:{number}")
        del self._offered[number]
        return self._done.pop(number)

    def _do(self, work: Work, number: int) -> None:
        start = time.monotonic()
        self._done[number] = work(self._offered[number])
        self._slowest = max(self._slowest, time.monotonic() - start)

    def _call_helpers(self) -> None:
        if time.monotonic() < self._called + _CALL_SECONDS:
            return
        self._called, queue = time.monotonic(), self._shared.queue
        workers = Worker.all(queue=queue, serializer=queue.serializer)
        self._others = 0 if self._helpers_fail else max(0, len(workers) - 1)
        if self._others and queue.is_empty():
            for worker in workers:
                if worker.get_state() == "idle":
                    self._shared.call_helper(shards.STREAM)

    def _is_wanted(self) -> bool:
        is_free = all(id.startswith(HELPER) for id in self._shared.queue.get_job_ids(0, 100))
        return is_free and bool(self._redis.exists(self._data))

    def _take(self) -> int | None:
        number = cast(bytes | None, self._redis.lpop(self._waiting))
        return None if number is None else int(number)

    def _put(self, field: str, data: bytes, *offer: int) -> None:
        self._redis.eval(_PUT, 2, self._data, self._waiting, field, data, *offer)
