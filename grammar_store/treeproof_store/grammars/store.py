"""Named grammars in Redis: their immutable versions, and which of them is active."""

import secrets
from collections import deque
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from typing import Any, cast

import msgspec
from redis import Redis, RedisError

from treeproof.errors import quote
from treeproof.formats.container import Unpacked
from treeproof.grammar.part_files import assemble, split
from treeproof.grammar.version import GrammarVersion
from treeproof_store import chunks, redis_keys
from treeproof_store.errors import ConflictError, NotFoundError, StoreError
from treeproof_store.grammars import lua_scripts
from treeproof_store.grammars.disk_cache import Download
from treeproof_store.grammars.manifests import FORMAT, Manifest, UploadRecord
from treeproof_store.grammars.profiles import ProfileStore

# A writer that has stored no chunk for this long is taken for dead, and its chunks are deleted.
_WRITING_SECONDS = 30
_KEYS = (
    redis_keys.manifests,
    redis_keys.history,
    redis_keys.profiles,
    redis_keys.samples,
    redis_keys.loose_uploads,
    redis_keys.pins,
    redis_keys.uploads,
)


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
        """Return the manifest of the active version, unless another version is named."""
        if manifest := self._find_manifest(name, version):
            return manifest
        raise self._not_found(name, version)

    def manifests(self, name: str) -> list[Manifest]:
        """Return the manifest of every version, the newest first."""
        stored = cast(list[bytes], self.redis.hvals(redis_keys.manifests(name)))
        found = map(Manifest.decode, stored)
        return sorted(found, key=lambda manifest: manifest.description["created"], reverse=True)

    def history(self, name: str) -> list[str]:
        """Return the active version, and then those that rollbacks would go back to."""
        stored = cast(list[bytes], self.redis.lrange(redis_keys.history(name), 0, -1))
        return [version.decode() for version in stored]

    def fetch(self, name: str, manifest: Manifest, checksum: str) -> Download:
        """Start to read one file of a version. The checksum of its index is `manifest.digest`."""
        if manifest.format == 1:
            size, checksums = manifest.description["bytes"], manifest.chunks.checksums
            keys = [redis_keys.format_1_chunk(manifest.upload, n) for n in range(len(checksums))]
            return Download(
                size, chunks.read(self.redis, checksums, _damaged(name, manifest), keys)
            )
        if not (file := self._listing(name, manifest.upload).get(checksum)):
            raise _damaged(name, manifest)
        return Download(file.size, chunks.read(self.redis, file.chunks, _damaged(name, manifest)))

    def load(self, name: str, version: str | None = None) -> GrammarVersion:
        """Read a version into memory. To score with one, use a `GrammarCache`."""
        manifest = self.manifest(name, version)

        def open_file(checksum: str) -> Unpacked:
            return self.fetch(name, manifest, checksum).unpack()

        return assemble(open_file(manifest.digest), open_file)

    def is_whole(self, name: str, version: str) -> bool:
        """Tell whether the version is stored, with none of its chunks missing or corrupt."""
        if not (manifest := self._find_manifest(name, version)):
            return False
        try:
            for checksum in {manifest.digest, *self._listing(name, manifest.upload)}:
                deque(self.fetch(name, manifest, checksum).chunks, maxlen=0)
        except StoreError:
            return False
        return True

    def publish(self, name: str, grammar: GrammarVersion, *, activate: bool = True) -> None:
        """Store a version. Its chunks are written first, so a reader never finds it half done."""
        index, parts = split(grammar)
        files, upload = [index, *parts], secrets.token_hex(12)
        listing, label = chunks.list_files(files), f"{upload}:0"
        created = datetime.now(UTC).isoformat(timespec="milliseconds")
        description = {**grammar.describe(), "created": created, "bytes": grammar.packed_size()}
        manifest = msgspec.json.encode(
            Manifest(FORMAT, description, index.checksum, UploadRecord(upload))
        )

        def before_deadline(script: str, *arguments: str | bytes | int) -> None:
            if not self._run(script, name, *arguments):
                raise StoreError("Storing the grammar stalled, and was given up. Try again.")

        self.sweep(name)
        self._run(
            lua_scripts.BEGIN_WRITING, name, label, _WRITING_SECONDS, msgspec.json.encode(listing)
        )
        try:
            extend = partial(before_deadline, lua_scripts.EXTEND_DEADLINE, label, _WRITING_SECONDS)
            chunks.write(self.redis, upload, files, listing, extend)
            if not chunks.exist(self.redis, listing):
                raise StoreError(
                    "Redis lost part of the grammar. Set maxmemory-policy to noeviction."
                )
            before_deadline(lua_scripts.PUBLISH, grammar.version, manifest, label, int(activate))
        except StoreError:
            # A sweep may have dropped the upload's listing before we wrote our last chunk.
            chunks.release(self.redis, upload, listing)
            raise
        finally:
            with suppress(RedisError):  # A worker will sweep later.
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
        """Delete a version unless it is active, the rollback target or pinned at this moment."""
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
        for label in map(bytes.decode, self._run(lua_scripts.EXPIRED_UPLOADS, name)):
            upload, _, format_1_chunks = label.partition(":")
            for index in range(int(format_1_chunks)):
                self.redis.unlink(redis_keys.format_1_chunk(upload, index))
            chunks.release(self.redis, upload, self._listing(name, upload))
            self.redis.hdel(redis_keys.uploads(name), upload)
            self.redis.zrem(redis_keys.loose_uploads(name), label)

    def sweep_all(self) -> None:
        keys = self.redis.scan_iter(redis_keys.ALL_GRAMMAR_KEYS, 1000)
        for name in {*map(redis_keys.name_in, keys)}:
            self.sweep(name)

    def _find_manifest(self, name: str, version: str | None) -> Manifest | None:
        # Every request asks for this, so it names only the two keys that the script reads.
        keys = redis_keys.manifests(name), redis_keys.history(name)
        stored = cast(bytes | None, self.redis.eval(lua_scripts.MANIFEST, 2, *keys, version or ""))
        return Manifest.decode(stored) if stored else None

    def _listing(self, name: str, upload: str) -> chunks.Listing:
        stored = cast(bytes | None, self.redis.hget(redis_keys.uploads(name), upload))
        return msgspec.json.decode(stored, type=chunks.Listing) if stored else {}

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


def _damaged(name: str, manifest: Manifest) -> StoreError:
    return StoreError(
        f'Version {manifest.description["version"]} of grammar "{name}" has a missing or '
        "corrupt chunk in Redis. Build or import it again, or roll back."
    )
