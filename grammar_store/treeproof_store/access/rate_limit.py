"""Limiting each API key's requests per minute, over all replicas."""

import math
import threading
import time
from dataclasses import dataclass, field
from typing import cast

from redis import Redis, RedisError

from treeproof_store import redis_keys

# A process reserves a hundredth of a key's limit at a time, so that few requests write to Redis.
_RESERVATIONS_PER_LIMIT = 100
_RESERVE = """
local taken = redis.call('INCRBY', KEYS[1], ARGV[1])
if redis.call('PTTL', KEYS[1]) < 0 then redis.call('PEXPIRE', KEYS[1], ARGV[2]) end
return {taken, redis.call('PTTL', KEYS[1])}
"""


@dataclass
class _Reservation:
    """The requests that this process may still allow a key without asking Redis."""

    left: int = 0
    # Whether the key's limit is used up, so that there is nothing more to reserve.
    is_last: bool = False
    # When the key's minute ends, by `time.monotonic`.
    ends: float = 0.0
    lock: threading.Lock = field(default_factory=threading.Lock)


class RateLimit:
    """A key's minute begins with its first request."""

    def __init__(self, redis: Redis, seconds: float = 60) -> None:
        self._redis = redis
        self._seconds = seconds
        self._reservations: dict[str, _Reservation] = {}

    def spend(self, key_id: str, limit: int, *, has_redis: bool = True) -> int:
        """Count a request. Return 0 if it may go on, and otherwise the seconds to wait."""
        reservation = self._reservations.get(key_id) or self._reservations.setdefault(
            key_id, _Reservation()
        )
        with reservation.lock:
            is_expired = time.monotonic() >= reservation.ends
            if is_expired or not (reservation.left or reservation.is_last):
                self._renew(reservation, key_id, limit, has_redis)
            if not reservation.left:
                return max(1, math.ceil(reservation.ends - time.monotonic()))
            reservation.left -= 1
            return 0

    def _renew(self, reservation: _Reservation, key_id: str, limit: int, has_redis: bool) -> None:
        size = max(1, limit // _RESERVATIONS_PER_LIMIT)
        if has_redis and (answer := self._reserve(key_id, size)):
            total, seconds = answer
        else:
            # Without Redis, each process allows the whole limit.
            size, total, seconds = limit, limit, self._seconds
        reserved_before = total - size
        reservation.left = max(0, min(size, limit - reserved_before))
        reservation.is_last = total >= limit
        reservation.ends = time.monotonic() + seconds

    def _reserve(self, key_id: str, size: int) -> tuple[int, float] | None:
        """Return how many requests all processes have reserved, and the seconds that are left."""
        try:
            answer = self._redis.eval(
                _RESERVE, 1, redis_keys.api_requests(key_id), size, round(self._seconds * 1000)
            )
        except RedisError:
            return None
        total, milliseconds = cast(list[int], answer)
        return total, milliseconds / 1000
