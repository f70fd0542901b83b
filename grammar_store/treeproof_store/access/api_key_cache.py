"""A replica's copy of the API keys. It saves asking Redis, and serves while Redis is down."""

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

# A revoked key may still be accepted for this long.
_FRESH_SECONDS = 1.0


class _Snapshot(msgspec.Struct, frozen=True):
    records: Records
    # Whether requests need a key. Once true it stays true until the replica stops, so that a Redis
    # that has lost its data does not open the service to everyone.
    is_locked: bool


class ApiKeyCache:
    """Create it before the server forks, so that its processes share what any of them last read."""

    def __init__(self, store: ApiKeyStore, *, required: bool = False) -> None:
        self._store = store
        self._required = required
        self._shared_file = _SnapshotFile()
        self._snapshot: _Snapshot | None = None
        self._by_id: dict[str, ApiKey] = {}
        self._refreshing = threading.Lock()
        self._fresh_until = 0.0
        self.has_redis = True

    @property
    def was_open(self) -> bool:
        """Whether no key was needed when Redis was last asked."""
        return bool(self._snapshot and not self._snapshot.is_locked)

    def is_locked(self) -> bool:
        """Return whether requests need a key."""
        is_stale = time.monotonic() > self._fresh_until
        # While Redis hangs, only one thread waits for it.
        if is_stale and (self.has_redis or not self._refreshing.locked()):
            self.refresh(unless_fresh=True)
        if not (self._snapshot or self._required):
            raise _cannot_check()
        return not self.was_open

    def find(self, key: str) -> ApiKey | None:
        if not (parts := api_keys.KEY_PATTERN.fullmatch(key)):
            return None
        if parts["id"] not in self._by_id and self.has_redis:
            self.refresh()  # The key may have been created just now.
        if found := self._by_id.get(parts["id"]):
            return found if found.matches(key) else None
        if not self.has_redis:
            raise _cannot_check()
        return None

    def keep_fresh(self) -> None:
        """Refresh the keys from a background thread.

        Otherwise an idle replica would enter an outage with keys that were revoked long ago.
        """

        def poll() -> None:
            while True:
                self.refresh()
                time.sleep(_FRESH_SECONDS / 2)

        threading.Thread(target=poll, name="key_cache", daemon=True).start()

    def refresh(self, *, unless_fresh: bool = False) -> None:
        with self._refreshing:
            if unless_fresh and time.monotonic() <= self._fresh_until:
                return
            try:
                records = self._store.records()
            except (RedisError, StoreError):
                records = None
            with self._shared_file.locked():
                shared = self._shared_file.read()
                if records is None:
                    snapshot = shared or self._snapshot
                else:
                    was_locked = any(last and last.is_locked for last in (shared, self._snapshot))
                    snapshot = _Snapshot(records, self._required or was_locked or bool(records))
                    if snapshot != shared:
                        self._shared_file.write(snapshot)
            if snapshot and snapshot != self._snapshot:
                self._by_id = {key.id: key for key in _decodable_keys(snapshot.records)}
                self._snapshot = snapshot
            self.has_redis = records is not None
            self._fresh_until = time.monotonic() + _FRESH_SECONDS


def _decodable_keys(records: Records) -> Iterator[ApiKey]:
    for name in api_keys.names(records):
        with suppress(InputError):
            yield api_keys.decode(records, name)


def _cannot_check() -> StoreError:
    return StoreError("Redis cannot be reached, so access cannot be checked. Try again shortly.")


class _SnapshotFile:
    """An unlinked file in which a server process that starts during an outage finds the keys."""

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

    def read(self) -> _Snapshot | None:
        if not (data := os.pread(self._file, os.fstat(self._file).st_size, 0)):
            return None
        try:
            return msgspec.json.decode(data, type=_Snapshot)
        except msgspec.DecodeError:
            return _Snapshot({}, is_locked=True)

    def write(self, snapshot: _Snapshot) -> None:
        with suppress(OSError):
            os.ftruncate(self._file, os.pwrite(self._file, msgspec.json.encode(snapshot), 0))
