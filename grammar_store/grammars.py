"""Named grammars in Redis: their immutable versions, and which of them is active."""

import hashlib
from datetime import UTC, datetime
from typing import Any, NamedTuple, cast

import msgspec
from redis import Redis

from grammar_store import chunks, keys
from grammar_store.errors import ConflictError, NotFoundError, StoreError
from grammar_store.profiles import ProfileStore
from treeproof.errors import quote
from treeproof.json_objects import Json
from treeproof.scoring.options import check_name

MANIFEST_FORMAT = 1


# In every script KEYS are the manifests, the history, the profiles and their samples.
# ARGV[1] is a version.
_MAKE_ACTIVE = "redis.call('LREM', KEYS[2], 0, ARGV[1]) redis.call('LPUSH', KEYS[2], ARGV[1])"
_PUBLISH = f"""
local replaced = redis.call('HGET', KEYS[1], ARGV[1])
redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
{_MAKE_ACTIVE}
return replaced"""
_ACTIVATE = f"""
if redis.call('HEXISTS', KEYS[1], ARGV[1]) == 0 then return 0 end
{_MAKE_ACTIVE}
return 1"""
_ROLL_BACK = """
if redis.call('LINDEX', KEYS[2], 0) == ARGV[1] and redis.call('LLEN', KEYS[2]) > 1 then
    redis.call('LPOP', KEYS[2])
end"""
_MANIFEST = """
local version = ARGV[1] ~= '' and ARGV[1] or redis.call('LINDEX', KEYS[2], 0)
return version and redis.call('HGET', KEYS[1], version)"""
_DELETE_INACTIVE = """
if redis.call('LINDEX', KEYS[2], 0) == ARGV[1] then return 0 end
redis.call('LREM', KEYS[2], 0, ARGV[1])
redis.call('HDEL', KEYS[1], ARGV[1])
for _, field in ipairs(redis.call('HKEYS', KEYS[3])) do
    if field:sub(1, #ARGV[1] + 1) == ARGV[1] .. '/' then
        redis.call('HDEL', KEYS[3], field)
        redis.call('HDEL', KEYS[4], field)
    end
end
return 1"""
_DELETE_ALL = """
local manifests = redis.call('HVALS', KEYS[1])
redis.call('DEL', unpack(KEYS))
return manifests"""


class Manifest(NamedTuple):
    """What Redis says of a version: all that users see of it, and where its bytes are."""

    format: int
    description: Json
    digest: str
    chunks: chunks.Chunks

    @classmethod
    def decode(cls, stored: bytes) -> "Manifest":
        fields = msgspec.json.decode(stored)
        if fields["format"] > MANIFEST_FORMAT:
            raise StoreError("The grammar was stored by a later treeproof. Upgrade this one.")
        return cls(**fields)


class GrammarStore:
    def __init__(self, redis: Redis) -> None:
        self.redis = redis
        self.profiles = ProfileStore(redis)

    def names(self) -> list[str]:
        return sorted({keys.name_in(key) for key in self.redis.scan_iter(keys.ALL_HISTORIES, 1000)})

    def manifest(self, name: str, version: str | None = None) -> Manifest:
        """Of the active version, unless another is named."""
        if stored := self._run(_MANIFEST, name, version or ""):
            return Manifest.decode(stored)
        raise self._not_found(name, version)

    def manifests(self, name: str) -> list[Manifest]:
        """Of every version, the newest first."""
        stored = cast(list[bytes], self.redis.hvals(keys.manifests(name)))
        found = map(Manifest.decode, stored)
        return sorted(found, key=lambda manifest: manifest.description["created"], reverse=True)

    def fetch(self, name: str, manifest: Manifest) -> bytes:
        data = chunks.read(self.redis, manifest.chunks)
        if data is None:
            raise StoreError(
                f'Version {manifest.description["version"]} of grammar "{name}" has a missing or '
                "corrupt chunk in Redis. Build or import it again, or roll back."
            )
        return data

    def is_whole(self, name: str, version: str) -> bool:
        stored = self._run(_MANIFEST, name, version)
        return bool(stored and chunks.read(self.redis, Manifest.decode(stored).chunks))

    def publish(self, name: str, description: Json, data: bytes) -> None:
        """Write the chunks, then the manifest and the pointer at once: no reader sees a mix."""
        check_name(name)
        created = datetime.now(UTC).isoformat(timespec="milliseconds")
        manifest = Manifest(
            MANIFEST_FORMAT,
            {**description, "created": created, "bytes": len(data)},
            hashlib.sha256(data).hexdigest(),
            chunks.write(self.redis, data),
        )
        if not chunks.keep(self.redis, manifest.chunks):
            chunks.delete(self.redis, manifest.chunks)
            raise StoreError("Redis lost part of the grammar. Set maxmemory-policy to noeviction.")
        stored = msgspec.json.encode(manifest._asdict())
        replaced = self._run(_PUBLISH, name, description["version"], stored)
        if replaced and replaced != stored:
            chunks.delete(self.redis, Manifest.decode(replaced).chunks)

    def activate(self, name: str, version: str) -> None:
        if not self._run(_ACTIVATE, name, version):
            raise self._not_found(name, version)

    def roll_back(self, name: str) -> None:
        """Go back to the version that was active before. Each call goes one step further."""
        history = cast(list[bytes], self.redis.lrange(keys.history(name), 0, 1))
        if not history:
            raise self._not_found(name)
        if len(history) == 1:
            raise ConflictError(
                f'Grammar "{name}" has no earlier version to roll back to. Activate one by its id.'
            )
        self._run(_ROLL_BACK, name, history[0])

    def delete(self, name: str) -> None:
        stored = self._run(_DELETE_ALL, name)
        if not stored:
            raise self._not_found(name)
        for manifest in map(Manifest.decode, stored):
            chunks.delete(self.redis, manifest.chunks)

    def delete_version(self, name: str, version: str) -> None:
        manifest = self.manifest(name, version)
        if not self._run(_DELETE_INACTIVE, name, version):
            raise ConflictError(
                f'Version {version} is the active one of "{name}". '
                "Activate another first, or delete the whole grammar."
            )
        chunks.delete(self.redis, manifest.chunks)

    def _run(self, script: str, name: str, *arguments: str | bytes) -> Any:
        used = keys.manifests(name), keys.history(name), keys.profiles(name), keys.samples(name)
        return self.redis.eval(script, len(used), *used, *arguments)

    def _not_found(self, name: str, version: str | None = None) -> NotFoundError:
        if version is not None and (manifests := self.manifests(name)):
            known = ", ".join(manifest.description["version"] for manifest in manifests[:10])
            return NotFoundError(
                f'Grammar "{name}" has no version {quote(version)}. It has {known}.'
            )
        others = f" There are: {', '.join(names[:10])}." if (names := self.names()) else ""
        return NotFoundError(
            f'There is no grammar "{name}".{others} Build it with `treeproof grammar build {name} '
            f"FILE`, or POST a treebank to /v1/grammars/{name}/builds."
        )
