"""The profiles of each grammar version in Redis, with the samples that they were fitted to."""

import zlib
from typing import cast

import msgspec
from redis import Redis

from treeproof.grammar.profiles import Profile, Sample
from treeproof_store import redis_keys
from treeproof_store.errors import NotFoundError


class ProfileStore:
    def __init__(self, redis: Redis) -> None:
        self._redis = redis

    def put(self, name: str, version: str, profile: Profile, sample: Sample) -> None:
        field = f"{version}/{profile.name}"
        compressed = zlib.compress(msgspec.json.encode(sample.to_json()))
        with self._redis.pipeline() as transaction:
            transaction.hset(redis_keys.samples(name), field, compressed)
            transaction.hset(
                redis_keys.profiles(name), field, msgspec.json.encode(profile.to_json())
            )
            transaction.execute()

    def get(self, name: str, version: str, profile: str) -> bytes:
        """Return the profile as it is stored. `decode` opens it."""
        if stored := self._redis.hget(redis_keys.profiles(name), f"{version}/{profile}"):
            return cast(bytes, stored)
        raise self._not_found(name, version, profile)

    def of_version(self, name: str, version: str) -> list[Profile]:
        stored = self._redis.hscan_iter(redis_keys.profiles(name), f"{version}/*")
        return [decode(profile) for _, profile in sorted(dict(stored).items())]

    def with_samples(self, name: str, version: str) -> list[tuple[Profile, Sample]]:
        found = []
        for profile in self.of_version(name, version):
            if stored := self._redis.hget(redis_keys.samples(name), f"{version}/{profile.name}"):
                json = msgspec.json.decode(zlib.decompress(cast(bytes, stored)))
                found.append((profile, Sample.from_json(json)))
        return found

    def delete(self, name: str, version: str, profile: str) -> None:
        field = f"{version}/{profile}"
        with self._redis.pipeline() as transaction:
            transaction.hdel(redis_keys.profiles(name), field)
            transaction.hdel(redis_keys.samples(name), field)
            if not any(transaction.execute()):
                raise self._not_found(name, version, profile)

    def _not_found(self, name: str, version: str, profile: str) -> NotFoundError:
        names = [each.name for each in self.of_version(name, version)[:10]]
        others = f" It has: {', '.join(names)}." if names else ""
        return NotFoundError(
            f'Grammar "{name}@{version}" has no profile "{profile}".{others} Make it with '
            f"`treeproof calibrate {profile} PARSE --gold GOLD --grammar {name}`."
        )


def decode(stored: bytes) -> Profile:
    return Profile.from_json(msgspec.json.decode(stored))
