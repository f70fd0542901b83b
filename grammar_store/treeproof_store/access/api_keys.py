"""The API keys in Redis. Only their hashes are kept."""

import hashlib
import hmac
import re
import secrets
from datetime import UTC, datetime
from typing import Literal, cast, get_args

import msgspec
from redis import Redis

from treeproof.errors import InputError, LaterFormatError, quote
from treeproof.names import check_name
from treeproof_store import redis_keys
from treeproof_store.errors import ConflictError, NotFoundError

FORMAT = 1
# Each scope allows all that the ones before it do.
Scope = Literal["score", "review", "admin"]
SCOPES: tuple[str, ...] = get_args(Scope)
# The id is used to find a key's record, and is not secret.
KEY_PATTERN = re.compile(r"tp_(?P<id>[0-9a-f]{12})_[0-9a-f]{64}")
# This field is not a valid name, and is never revoked. It keeps the service locked even after the
# last key has been revoked.
_LOCKED = "#locked"

# The hash in Redis, from a key's name to its record.
Records = dict[str, str]


class ApiKey(msgspec.Struct, frozen=True):
    format: int
    name: str
    id: str
    sha256: str
    scope: str
    per_minute: int | None
    created: str

    def matches(self, key: str) -> bool:
        return hmac.compare_digest(_hash(key), self.sha256)

    def allows(self, scope: str) -> bool:
        return self.scope in SCOPES[SCOPES.index(scope) :]


class ApiKeyStore:
    def __init__(self, redis: Redis) -> None:
        self._redis = redis

    def create(self, name: str, scope: str, per_minute: int | None = None) -> tuple[str, ApiKey]:
        """Return the new key and its record. The key is not stored, and cannot be recovered."""
        check_name(name, "key")
        key_id, now = secrets.token_hex(6), datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
        key = f"tp_{key_id}_{secrets.token_hex(32)}"
        record = ApiKey(FORMAT, name, key_id, _hash(key), scope, per_minute, now)
        stored = msgspec.json.encode(record).decode()
        self._redis.hsetnx(redis_keys.API_KEYS, _LOCKED, "")
        self._redis.hsetnx(redis_keys.API_KEYS, name, stored)
        # After a lost connection the write is retried, and then reports that the name is taken.
        # So we read the record back to see whose it is.
        if self.records().get(name) != stored:
            raise ConflictError(f'There is a key "{name}". Revoke it, or choose another name.')
        return key, record

    def revoke(self, name: str) -> None:
        if KEY_PATTERN.search(name):
            raise InputError("Give the key's name, which `treeproof key list` shows beside its id.")
        if not self._redis.hdel(redis_keys.API_KEYS, check_name(name, "key")):
            raise NotFoundError(f'There is no key "{name}". `treeproof key list` names them.')

    def reset(self) -> None:
        """Delete all keys, and unlock the service."""
        self._redis.delete(redis_keys.API_KEYS)

    def records(self) -> Records:
        """Return all records. The result is empty only if the service has never been locked."""
        stored = cast(dict[bytes, bytes], self._redis.hgetall(redis_keys.API_KEYS))
        return {n.decode(errors="replace"): r.decode(errors="replace") for n, r in stored.items()}


def names(records: Records) -> list[str]:
    return sorted(records.keys() - {_LOCKED})


def decode(records: Records, name: str) -> ApiKey:
    try:
        fields = msgspec.json.decode(records[name], type=dict)
        if isinstance(version := fields.get("format"), int) and version > FORMAT:
            raise LaterFormatError(f"Key {quote(name)} is of a later release. Upgrade treeproof.")
        return msgspec.convert(fields, ApiKey)
    except msgspec.DecodeError:
        raise InputError(f"Key {quote(name)} is damaged. Revoke it, and make another.") from None


def _hash(key: str) -> str:
    # 256 random bits cannot be guessed, so a slow hash or a salt would add nothing.
    return hashlib.sha256(key.encode()).hexdigest()
