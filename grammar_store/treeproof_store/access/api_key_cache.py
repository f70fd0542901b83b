"""The API keys that a replica holds, for speed and for when Redis is down."""

import fcntl
import os
import threading
import time
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from tempfile import mkstemp

import msgspec
from redis import RedisError

from treeproof.errors import InputError
from treeproof_store.access import api_keys
from treeproof_store.access.api_keys import ApiKey, ApiKeyStore, Records
from treeproof_store.errors import StoreError

# So long a revoked key may still be let in.
_FRESH_SECONDS = 1.0


class _Held(msgspec.Struct, frozen=True):
    records: Records
    # It stays true for as long as the replica runs: a Redis that lost its data must not open it.
    is_locked: bool


class ApiKeyCache:
    """Made before the workers are forked, so that they share what each has last read."""

    def __init__(self, store: ApiKeyStore, *, required: bool = False) -> None:
        self._store = store
        self._required = required
        self._note = _SharedNote()
        self._held: _Held | None = None
        self._by_id: dict[str, ApiKey] = {}
        self._asking = threading.Lock()
        self._due = 0.0
        self.has_redis = True

    @property
    def was_open(self) -> bool:
        """Whether no key was needed when Redis was last asked."""
        return bool(self._held and not self._held.is_locked)

    def is_locked(self) -> bool:
        # While Redis hangs, only one thread waits for it.
        if time.monotonic() > self._due and (self.has_redis or not self._asking.locked()):
            self.refresh(unless_fresh=True)
        if not (self._held or self._required):
            raise _cannot_check()
        return not self.was_open

    def find(self, key: str) -> ApiKey | None:
        if not (parts := api_keys.SHAPE.fullmatch(key)):
            return None
        if parts["id"] not in self._by_id and self.has_redis:
            self.refresh()  # It may have been made just now.
        if found := self._by_id.get(parts["id"]):
            return found if found.matches(key) else None
        if not self.has_redis:
            raise _cannot_check()
        return None

    def keep_fresh(self) -> None:
        """From a thread, or an idle replica would meet an outage with keys revoked long ago."""

        def poll() -> None:
            while True:
                self.refresh()
                time.sleep(_FRESH_SECONDS / 2)

        threading.Thread(target=poll, name="key_cache", daemon=True).start()

    def refresh(self, *, unless_fresh: bool = False) -> None:
        with self._asking:
            if unless_fresh and time.monotonic() <= self._due:
                return
            try:
                records = self._store.records()
            except (RedisError, StoreError):
                records = None
            with self._note.locked():
                noted = self._note.read()
                if records is None:
                    held = noted or self._held
                else:
                    was_locked = any(last and last.is_locked for last in (noted, self._held))
                    held = _Held(records, self._required or was_locked or bool(records))
                    if held != noted:
                        self._note.write(held)
            if held and held != self._held:
                self._by_id, self._held = {k.id: k for k in _readable(held.records)}, held
            self.has_redis = records is not None
            self._due = time.monotonic() + _FRESH_SECONDS


def _readable(records: Records) -> Iterator[ApiKey]:
    for name in api_keys.names(records):
        with suppress(InputError):
            yield api_keys.decode(records, name)


def _cannot_check() -> StoreError:
    return StoreError("Redis cannot be reached, so access cannot be checked. Try again shortly.")


class _SharedNote:
    """A file with no name. A worker that starts during an outage finds the keys in it."""

    def __init__(self) -> None:
        self._file, path = mkstemp()
        os.remove(path)  # noqa: PTH107
        weakref.finalize(self, os.close, self._file).atexit = False

    @contextmanager
    def locked(self) -> Iterator[None]:
        fcntl.lockf(self._file, fcntl.LOCK_EX)
        try:
            yield
        finally:
            fcntl.lockf(self._file, fcntl.LOCK_UN)

    def read(self) -> _Held | None:
        if not (data := os.pread(self._file, os.fstat(self._file).st_size, 0)):
            return None
        try:
            return msgspec.json.decode(data, type=_Held)
        except msgspec.DecodeError:
            return _Held({}, is_locked=True)

    def write(self, held: _Held) -> None:
        with suppress(OSError):
            os.ftruncate(self._file, os.pwrite(self._file, msgspec.json.encode(held), 0))
