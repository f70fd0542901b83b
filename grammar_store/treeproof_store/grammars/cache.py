"""The grammar versions that a host has used, for speed and for when Redis is down."""

import hashlib
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path
from typing import TypeVar

from redis import RedisError
from redis import TimeoutError as RedisTimeoutError

from treeproof.grammar.profiles import Profile
from treeproof.grammar.version import GrammarVersion
from treeproof.names import check_name
from treeproof_store.errors import NotFoundError, StoreError
from treeproof_store.grammars import profiles
from treeproof_store.grammars.disk_cache import DiskCache
from treeproof_store.grammars.manifests import Manifest
from treeproof_store.grammars.store import GrammarStore

# A Redis that hangs would cost every request a timeout, so it is left alone for a while.
_PAUSE_SECONDS = 5
_IDLE_SECONDS = 10

Found = TypeVar("Found")


class GrammarCache:
    """Asks Redis on every call which version a name points to, and fetches each version once."""

    def __init__(self, store: GrammarStore, disk_cache: DiskCache) -> None:
        self._store = store
        self._disk_cache = disk_cache
        self._open: OrderedDict[str, GrammarVersion] = OrderedDict()
        # For each digest, its name and when it was last asked for.
        self._used: dict[str, tuple[str, float]] = {}
        self._lock = threading.Lock()
        self._loading = threading.Lock()
        self._paused_until = 0.0

    def get(self, name: str, version: str | None = None) -> GrammarVersion:
        def ask() -> GrammarVersion:
            manifest = self._store.manifest(name, version)
            try:
                grammar = self._already_open(manifest.digest) or self._load(name, manifest)
            except StoreError:
                if self._store.manifest(name, version) == manifest:
                    raise
                return ask()  # Another build of this version replaced the chunks as we read.
            self._used[manifest.digest] = name, time.monotonic()
            for wanted in {version, grammar.version}:
                self._write_pointer(self._pointer(name, wanted), manifest.digest)
            return grammar

        return self._ask_redis_or_cache(ask, self._pointer(name, version), self._with_digest)

    def profile(self, name: str, version: str, profile: str) -> Profile:
        def ask() -> Profile:
            stored = self._store.profiles.get(name, version, profile)
            self._write_pointer(pointer, stored.decode())
            return profiles.decode(stored)

        pointer = self._pointer(name, version, profile)
        return self._ask_redis_or_cache(
            ask, pointer, lambda cached: profiles.decode(cached.encode())
        )

    def forget(self, name: str, version: str | None = None) -> None:
        with suppress(OSError):
            start = self._pointer(name, version).name if version else f"{name.encode().hex()}."
            for pointer in self._disk_cache.folder.glob(f"{start}*"):
                pointer.unlink(missing_ok=True)

    def _ask_redis_or_cache(
        self, ask: Callable[[], Found], pointer: Path, from_pointer: Callable[[str], Found | None]
    ) -> Found:
        """Ask Redis. While it is down, use its last answer, which the pointer file holds."""

        def last_seen() -> Found | None:
            return from_pointer(cached) if (cached := _read(pointer)) else None

        if time.monotonic() < self._paused_until and (held := last_seen()):
            return held
        try:
            return ask()
        except NotFoundError:
            with suppress(OSError):
                pointer.unlink()
            raise
        except RedisError as error:
            if isinstance(error, RedisTimeoutError):
                self._paused_until = time.monotonic() + _PAUSE_SECONDS
            if held := last_seen():
                return held
            raise

    def _already_open(self, digest: str) -> GrammarVersion | None:
        with self._lock:
            if digest in self._open:
                self._open.move_to_end(digest)
            return self._open.get(digest)

    def _load(self, name: str, manifest: Manifest) -> GrammarVersion:
        with self._loading:
            grammar = self._already_open(manifest.digest) or self._disk_cache.open_or_fetch(
                manifest.digest, partial(self._store.fetch, name, manifest)
            )
            self._close_idle(name)
            return self._keep_open(manifest.digest, grammar)

    def _close_idle(self, name: str) -> None:
        """Close this name's idle versions, or memory would grow with each rebuild."""
        with self._lock:
            for digest, (owner, used) in [*self._used.items()]:
                if owner == name and time.monotonic() > used + _IDLE_SECONDS:
                    self._open.pop(digest, None)
                    del self._used[digest]

    def _keep_open(self, digest: str, grammar: GrammarVersion) -> GrammarVersion:
        with self._lock:
            self._open[digest] = grammar
            while len(self._open) > 1 and self._open_bytes() > self._disk_cache.most_bytes:
                self._open.popitem(last=False)
        return grammar

    def _open_bytes(self) -> int:
        return sum(grammar.own_bytes for grammar in self._open.values())

    # A pointer file holds Redis's last answer for a name, so all workers of a host know it.

    def _pointer(self, name: str, version: str | None, profile: str | None = None) -> Path:
        return _pointer_in(self._disk_cache.folder, name, version, profile)

    def _write_pointer(self, pointer: Path, target: str) -> None:
        if _read(pointer) != target:
            with suppress(OSError):
                self._disk_cache.write(pointer, [target.encode()])

    def _with_digest(self, digest: str) -> GrammarVersion | None:
        grammar = self._already_open(digest) or self._disk_cache.open(digest)
        return self._keep_open(digest, grammar) if grammar else None


@lru_cache(1024)
def _pointer_in(folder: Path, name: str, version: str | None, profile: str | None) -> Path:
    # Names are written in hexadecimal, because some file systems ignore case.
    wanted = version.encode().hex()[:64] if version else "active"
    wanted += f".{hashlib.sha256(profile.encode()).hexdigest()[:16]}" if profile else ""
    return folder / f"{check_name(name).encode().hex()}.{wanted}"


def _read(pointer: Path) -> str:
    try:
        with pointer.open("rb", buffering=0) as file:
            return file.readall().decode()
    except OSError:
        return ""
