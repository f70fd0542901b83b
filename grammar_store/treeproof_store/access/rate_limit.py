"""How many requests each API key has left in its minute, over all replicas."""

import math
import threading
import time
from dataclasses import dataclass, field
from typing import cast

from redis import Redis, RedisError

from treeproof_store import redis_keys

# A worker takes a hundredth of a key's limit at a time, so that few requests write to Redis.
_SHARES = 100
_TAKE = """
local taken = redis.call('INCRBY', KEYS[1], ARGV[1])
if redis.call('PTTL', KEYS[1]) < 0 then redis.call('PEXPIRE', KEYS[1], ARGV[2]) end
return {taken, redis.call('PTTL', KEYS[1])}
"""


@dataclass
class _Share:
    left: int = 0
    is_last: bool = False
    ends: float = 0.0
    lock: threading.Lock = field(default_factory=threading.Lock)


class RateLimit:
    """A key's minute begins with its first request."""

    def __init__(self, redis: Redis, seconds: float = 60) -> None:
        self._redis = redis
        self._seconds = seconds
        self._shares: dict[str, _Share] = {}

    def spend(self, key_id: str, limit: int, *, has_redis: bool = True) -> int:
        """0 if the request may go on, or else the seconds to wait."""
        share = self._shares.get(key_id) or self._shares.setdefault(key_id, _Share())
        with share.lock:
            if time.monotonic() >= share.ends or not (share.left or share.is_last):
                size = max(1, limit // _SHARES)
                taken = self._take(key_id, size) if has_redis else None
                # Without Redis, each worker allows the whole limit.
                size, (total, seconds) = (size, taken) if taken else (limit, (limit, self._seconds))
                share.left = max(0, min(size, limit - (total - size)))
                share.is_last, share.ends = total >= limit, time.monotonic() + seconds
            if not share.left:
                return max(1, math.ceil(share.ends - time.monotonic()))
            share.left -= 1
            return 0

    def _take(self, key_id: str, size: int) -> tuple[int, float] | None:
        """How many all workers have taken, and the seconds that are left."""
        try:
            answer = self._redis.eval(
                _TAKE, 1, redis_keys.api_requests(key_id), size, round(self._seconds * 1000)
            )
        except RedisError:
            return None
        total, milliseconds = cast(list[int], answer)
        return total, milliseconds / 1000
