"""Who is working on which sentence or group of a review.

A claim only steers people apart. It never stops a decision, and it expires unless it is renewed.
"""

from typing import Annotated, cast

import msgspec
from msgspec import Struct
from redis import Redis

from treeproof_store import redis_keys

# A browser lets a hidden tab renew its claim only once a minute.
SECONDS = 90
# Each field holds the time at which the claim expires, the place that it is on, and its JSON.
_CLAIM = """
local holder, place, claim, only_if_free, seconds = unpack(ARGV)
local now = tonumber(redis.call('TIME')[1])
local stored, others, is_taken = redis.call('HGETALL', KEYS[1]), {}, false
for n = 1, #stored, 2 do
    local expiry, its_place, its_claim = stored[n + 1]:match('^(%d+) (%S+) (.*)$')
    if tonumber(expiry) <= now then
        redis.call('HDEL', KEYS[1], stored[n])
    elseif stored[n] ~= holder then
        table.insert(others, its_claim)
        is_taken = is_taken or its_place == place
    end
end
if is_taken and only_if_free == '1' then return {0, others} end
redis.call('HSET', KEYS[1], holder, (now + seconds) .. ' ' .. place .. ' ' .. claim)
redis.call('EXPIRE', KEYS[1], seconds)
return {1, others}"""


class Claim(Struct, omit_defaults=True):
    author: str
    sentence: int | None = None
    rank: Annotated[int | None, "Of the item in the queue."] = None
    group: str | None = None


class Claims:
    def __init__(self, redis: Redis, review: str, seconds: int = SECONDS) -> None:
        self._redis, self._key, self._seconds = redis, redis_keys.review_claims(review), seconds

    def take(self, holder: str, claim: Claim, only_if_free: bool) -> tuple[bool, list[Claim]]:
        """Move the holder's one claim. Return whether that was done, and everyone else's claims."""
        place = claim.sentence or claim.group or f"nowhere:{holder}"
        arguments = holder, place, msgspec.json.encode(claim), int(only_if_free), self._seconds
        reply = self._redis.eval(_CLAIM, 1, self._key, *arguments)
        is_granted, others = cast(tuple[int, list[bytes]], reply)
        return bool(is_granted), [msgspec.json.decode(each, type=Claim) for each in sorted(others)]

    def sentences(self) -> set[int | None]:
        """Return the claimed sentences. One whose claim has only just expired may be among them."""
        stored = cast(list[bytes], self._redis.hvals(self._key))
        return {msgspec.json.decode(each.split(b" ", 2)[2], type=Claim).sentence for each in stored}

    def release(self, holder: str) -> None:
        self._redis.hdel(self._key, holder)
