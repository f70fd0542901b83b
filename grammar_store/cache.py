"""The grammar versions that a host has used, for speed and for when Redis is down."""

import threading
import time
from collections import OrderedDict
from contextlib import suppress
from pathlib import Path

from redis import RedisError
from redis import TimeoutError as RedisTimeoutError

from grammar_store.errors import NotFoundError
from grammar_store.grammars import GrammarStore, Manifest
from grammar_store.shelf import Shelf
from treeproof.scoring.grammar import GrammarVersion

# A Redis that hangs would cost every request a timeout, so it is left alone for a while.
_PAUSE_SECONDS = 5


class GrammarCache:
    """Asks Redis on every call which version is meant, and fetches each version once."""

    def __init__(self, store: GrammarStore, shelf: Shelf) -> None:
        self._store = store
        self._shelf = shelf
        self._open: OrderedDict[str, GrammarVersion] = OrderedDict()
        self._lock = threading.Lock()
        self._loading = threading.Lock()
        self._paused_until = 0.0

    def get(self, name: str, version: str | None = None) -> GrammarVersion:
        if time.monotonic() < self._paused_until and (held := self._last_seen(name, version)):
            return held
        try:
            manifest = self._store.manifest(name, version)
            grammar = self._held(manifest.digest) or self._load(name, manifest)
        except NotFoundError:
            self.forget(name, version)
            raise
        except RedisError as error:
            if isinstance(error, RedisTimeoutError):
                self._paused_until = time.monotonic() + _PAUSE_SECONDS
            if held := self._last_seen(name, version):
                return held
            raise
        for meant in {version, grammar.version}:
            self._note(self._pointer(name, meant), manifest.digest)
        return grammar

    def forget(self, name: str, version: str | None = None) -> None:
        with suppress(OSError):
            pattern = self._pointer(name, version).name if version else f"{name.encode().hex()}.*"
            for pointer in self._shelf.folder.glob(pattern):
                pointer.unlink(missing_ok=True)

    def _held(self, digest: str) -> GrammarVersion | None:
        with self._lock:
            if digest in self._open:
                self._open.move_to_end(digest)
            return self._open.get(digest)

    def _load(self, name: str, manifest: Manifest) -> GrammarVersion:
        with self._loading:
            grammar = self._held(manifest.digest) or self._shelf.open(manifest.digest)
            if not grammar:
                data = self._store.fetch(name, manifest)
                self._shelf.put(manifest.digest, data)
                grammar = self._shelf.open(manifest.digest) or GrammarVersion.unpack(data)
            return self._hold(manifest.digest, grammar)

    def _hold(self, digest: str, grammar: GrammarVersion) -> GrammarVersion:
        with self._lock:
            self._open[digest] = grammar
            while len(self._open) > 1 and self._open_bytes() > self._shelf.most_bytes:
                self._open.popitem(last=False)
        return grammar

    def _open_bytes(self) -> int:
        return sum(array.nbytes for held in self._open.values() for array in held.arrays.values())

    # What a name last meant is kept beside the grammars, so that all workers of a host know it.

    def _pointer(self, name: str, version: str | None) -> Path:
        # In hexadecimal, as some file systems ignore case.
        meant = version.encode().hex()[:64] if version else "active"
        return self._shelf.folder / f"{name.encode().hex()}.{meant}"

    def _note(self, pointer: Path, digest: str) -> None:
        if _read(pointer) != digest:
            with suppress(OSError):
                self._shelf.write(pointer, digest.encode())

    def _last_seen(self, name: str, version: str | None) -> GrammarVersion | None:
        digest = _read(self._pointer(name, version))
        grammar = digest and (self._held(digest) or self._shelf.open(digest))
        return self._hold(digest, grammar) if grammar else None


def _read(pointer: Path) -> str:
    try:
        return pointer.read_bytes().decode()
    except OSError:
        return ""
