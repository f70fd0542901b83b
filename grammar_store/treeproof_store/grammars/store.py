"""Named grammars in Redis: their immutable versions, and which of them is active."""

import hashlib
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from typing import Any, NamedTuple, cast

import msgspec
from redis import Redis, RedisError

from treeproof.errors import quote
from treeproof.json_objects import Json
from treeproof_store import redis_keys
from treeproof_store.errors import ConflictError, NotFoundError, StoreError
from treeproof_store.grammars import chunks, lua_scripts
from treeproof_store.grammars.profiles import ProfileStore

MANIFEST_FORMAT = 1
# A writer that has stored no chunk for so long is taken for dead, and its chunks are deleted.
_WRITING_SECONDS = 30
_KEYS = (
    redis_keys.manifests,
    redis_keys.history,
    redis_keys.profiles,
    redis_keys.samples,
    redis_keys.loose_chunks,
    redis_keys.pins,
)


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
        return sorted(
            {
                redis_keys.name_in(key)
                for key in self.redis.scan_iter(redis_keys.ALL_HISTORIES, 1000)
            }
        )

    def manifest(self, name: str, version: str | None = None) -> Manifest:
        """Of the active version, unless another is named."""
        if stored := self._run(lua_scripts.MANIFEST, name, version or ""):
            return Manifest.decode(stored)
        raise self._not_found(name, version)

    def manifests(self, name: str) -> list[Manifest]:
        """Of every version, the newest first."""
        stored = cast(list[bytes], self.redis.hvals(redis_keys.manifests(name)))
        found = map(Manifest.decode, stored)
        return sorted(found, key=lambda manifest: manifest.description["created"], reverse=True)

    def history(self, name: str) -> list[str]:
        """The active version, and those that rollbacks would go back to."""
        stored = cast(list[bytes], self.redis.lrange(redis_keys.history(name), 0, -1))
        return [version.decode() for version in stored]

    def fetch(self, name: str, manifest: Manifest) -> bytes:
        data = chunks.read(self.redis, manifest.chunks)
        if data is None:
            raise StoreError(
                f'Version {manifest.description["version"]} of grammar "{name}" has a missing or '
                "corrupt chunk in Redis. Build or import it again, or roll back."
            )
        return data

    def is_whole(self, name: str, version: str) -> bool:
        stored = self._run(lua_scripts.MANIFEST, name, version)
        return bool(stored and chunks.read(self.redis, Manifest.decode(stored).chunks))

    def publish(self, name: str, description: Json, data: bytes, *, activate: bool = True) -> None:
        """Write the chunks, then the manifest and the pointer at once: no reader sees a mix."""
        created = datetime.now(UTC).isoformat(timespec="milliseconds")
        manifest = Manifest(
            MANIFEST_FORMAT,
            {**description, "created": created, "bytes": len(data)},
            hashlib.sha256(data).hexdigest(),
            chunks.plan(data),
        )
        stored, label = msgspec.json.encode(manifest._asdict()), chunks.label(manifest.chunks)

        def in_time(script: str, *arguments: str | bytes | int) -> None:
            if not self._run(script, name, *arguments):
                raise StoreError("Storing the grammar stalled, and was given up. Try again.")

        self.sweep(name)
        self._run(lua_scripts.BEGIN_WRITING, name, label, _WRITING_SECONDS)
        try:
            go_on = partial(in_time, lua_scripts.GO_ON_WRITING, label, _WRITING_SECONDS)
            chunks.write(self.redis, manifest.chunks, data, go_on)
            if not chunks.exist(self.redis, manifest.chunks):
                raise StoreError(
                    "Redis lost part of the grammar. Set maxmemory-policy to noeviction."
                )
            in_time(lua_scripts.PUBLISH, description["version"], stored, label, int(activate))
        except StoreError:
            chunks.delete(self.redis, label)  # They may be off the list already.
            raise
        finally:
            with suppress(RedisError):  # A worker will sweep.
                self._run(lua_scripts.STOP_WRITING, name, label)
                self.sweep(name)

    def activate(self, name: str, version: str) -> None:
        if not self._run(lua_scripts.ACTIVATE, name, version):
            raise self._not_found(name, version)

    def roll_back(self, name: str) -> None:
        """Go back to the version that was active before. Each call goes one step further."""
        history = self.history(name)
        if not history:
            raise self._not_found(name)
        if len(history) == 1:
            raise ConflictError(
                f'Grammar "{name}" has no earlier version to roll back to. Activate one by its id.'
            )
        self._run(lua_scripts.ROLL_BACK, name, history[0])

    def delete(self, name: str) -> None:
        if not self._run(lua_scripts.DELETE_ALL, name):
            raise self._not_found(name)
        self.sweep(name)

    def delete_version(self, name: str, version: str) -> None:
        self.manifest(name, version)
        if not self._run(lua_scripts.DELETE_INACTIVE, name, version):
            raise ConflictError(
                f'Version {version} is the active one of "{name}". '
                "Activate another first, or delete the whole grammar."
            )
        self.sweep(name)

    def delete_if_unused(self, name: str, version: str) -> bool:
        """Unless it is active, the rollback target or pinned, at this very moment."""
        deleted = self._run(lua_scripts.DELETE_UNUSED, name, version)
        self.sweep(name)
        return bool(deleted)

    def pin(self, name: str, version: str, job: str, seconds: int) -> None:
        """Keep a version from being collected."""
        if not self._run(lua_scripts.PIN, name, version, job, seconds):
            raise self._not_found(name, version)

    def unpin(self, name: str, version: str, job: str) -> None:
        self.redis.zrem(redis_keys.pins(name), f"{version}/{job}")

    def pinned(self, name: str) -> list[str]:
        return [version.decode() for version in self._run(lua_scripts.PINNED, name)]

    def sweep(self, name: str) -> None:
        """Delete the chunks of deleted versions, and of writers that have died."""
        for label in self._run(lua_scripts.UNWANTED, name):
            chunks.delete(self.redis, label.decode())
            self.redis.zrem(redis_keys.loose_chunks(name), label)

    def sweep_all(self) -> None:
        for key in self.redis.scan_iter(redis_keys.ALL_LOOSE_CHUNKS, 1000):
            self.sweep(redis_keys.name_in(key))

    def _run(self, script: str, name: str, *arguments: str | bytes | int) -> Any:
        return self.redis.eval(script, len(_KEYS), *(key(name) for key in _KEYS), *arguments)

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
