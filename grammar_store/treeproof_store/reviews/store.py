"""Creating, finding and deleting reviews in Redis."""

import re
import secrets
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from itertools import chain, count, islice, takewhile
from typing import Any, NamedTuple, cast

import msgspec
from redis import Redis

from treeproof.errors import quote
from treeproof.json_objects import Json
from treeproof_store import chunks, redis_keys
from treeproof_store.errors import NotFoundError, StoreError

# The version of the format of everything that a review keeps in Redis.
# In format 2, a decision can also change a lemma, an XPOS and features.
# In format 3, it can agree with another, and a review can parse its text and learn in rounds.
FORMAT = 3
# The document that lists the parts of its grammars. Only a review with an encoder has it.
PARTS = "parts"
_ROUND = "round:"
ID = "^r-[0-9a-f]{16}$"

# A review is dropped if its upload has not ended after this long.
_UPLOAD_SECONDS = 24 * 3600
# Lua takes a few thousand arguments at most.
_PAIRS_AT_ONCE = 500
# A job must not bring a deleted review back, and a repeated job must not wipe out decisions.
_WHILE_PREPARING = """
if redis.call('HEXISTS', KEYS[1], 'manifest') == 0 then return 0 end
if redis.call('HEXISTS', KEYS[1], 'contents') == 1 then return 1 end
redis.call(ARGV[1], KEYS[2], unpack(ARGV, 2))
return 1"""
_CREATE = """
redis.call('HSET', KEYS[1], 'manifest', ARGV[1])
redis.call('EXPIRE', KEYS[1], ARGV[2])"""
_SUBMITTED = """
if redis.call('PERSIST', KEYS[1]) == 1 then
    redis.call('HSET', KEYS[1], 'job', ARGV[1], 'upload', ARGV[2])
end"""

_WHILE_IT_EXISTS = """
if redis.call('EXISTS', KEYS[1]) == 0 then return false end
return redis.call(ARGV[1], KEYS[2], unpack(ARGV, 2))"""


class ReviewHeader(NamedTuple):
    id: str
    # What the review was started with: its title, author and settings.
    manifest: Json
    job: str | None
    # A title made of the names of its files, which are known before the files are read.
    upload: str | None
    # None until the review is ready.
    contents: Json | None
    # The `version` that each round of learning has built, and its `learned_words`.
    rounds: list[Json]
    learning_job: str | None

    @property
    def version(self) -> str | None:
        """The version of its stored grammar that it now scores with."""
        version: str | None = [self.manifest["settings"], *self.rounds][-1]["version"]
        return version


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")


class ReviewStore:
    def __init__(self, redis: Redis) -> None:
        self.redis = redis

    def create(self, manifest: Json) -> str:
        """The review expires unless `submitted` is called, so a failed upload leaves nothing."""
        id = f"r-{secrets.token_hex(8)}"
        stored = msgspec.json.encode({"format": FORMAT, "created": now(), **manifest})
        self.redis.eval(_CREATE, 1, redis_keys.review(id).head, stored, _UPLOAD_SECONDS)
        return id

    def submitted(self, id: str, job: str, upload: str = "") -> None:
        self.redis.eval(_SUBMITTED, 1, redis_keys.review(id).head, job, upload)

    def rename(self, id: str, title: str) -> None:
        self._stored_header(id)
        self._update(id, "HSET", redis_keys.review(id).head, "title", title)

    def note_learning_job(self, id: str, job: str, former: str | None) -> bool:
        """Return False if another job has followed the `former` one already."""
        head = redis_keys.review(id).head
        if is_next := bool(self._update(id, "HSETNX", head, f"after_job:{former}", job)):
            self._update(id, "HSET", head, "learning_job", job)
        return is_next

    def put_round(self, id: str, number: int, record: Json) -> None:
        name = f"{_ROUND}{number}"
        self._update(id, "HSET", redis_keys.review(id).head, name, msgspec.json.encode(record))

    def reserve_ranks(self, id: str, wanted: int) -> int:
        """Return how many ranks the earlier rounds have reserved."""
        end: int = self._update(id, "HINCRBY", redis_keys.review(id).head, "later_ranks", wanted)
        return end - wanted

    def replace_document(self, id: str, name: str, content: bytes) -> None:
        self._update(id, "HSET", redis_keys.review(id).documents, name, content)

    def _update(self, id: str, command: str, key: str, *arguments: str | bytes | int) -> Any:
        keys = redis_keys.review(id).head, key
        if (reply := self.redis.eval(_WHILE_IT_EXISTS, 2, *keys, command, *arguments)) is None:
            raise NotFoundError("The review has been deleted.")
        return reply

    def header(self, id: str) -> ReviewHeader:
        stored = self._stored_header(id)
        manifest = msgspec.json.decode(stored[b"manifest"])
        if manifest["format"] > FORMAT:
            raise StoreError("The review was stored by a later treeproof. Upgrade this one.")
        if b"title" in stored:
            manifest["title"] = stored[b"title"].decode()
        contents = msgspec.json.decode(stored.get(b"contents", b"null"))
        names = b"job", b"upload", b"learning_job"
        job, upload, learning_job = (stored.get(name, b"").decode() or None for name in names)
        later = takewhile(bool, (stored.get(f"{_ROUND}{n}".encode(), b"") for n in count(1)))
        rounds = [*map(msgspec.json.decode, later)]
        return ReviewHeader(id, manifest, job, upload, contents, rounds, learning_job)

    def headers(self) -> list[ReviewHeader]:
        """Return the header of every review, newest first."""
        found = []
        for id in _ids(self.redis):
            with suppress(NotFoundError):  # It was deleted during the scan.
                found.append(self.header(id))
        return sorted(found, key=lambda header: header.manifest["created"], reverse=True)

    def delete(self, id: str) -> None:
        self._stored_header(id)
        chunks.release(self.redis, id, self.parts(id))
        self.redis.unlink(*redis_keys.review(id), redis_keys.review_claims(id))

    def parts(self, id: str) -> chunks.Listing:
        """Return the files that the review keeps among the grammars' shared chunks."""
        [stored] = self.documents(id, [PARTS])
        return msgspec.json.decode(stored, type=chunks.Listing) if stored else {}

    def documents(self, id: str, names: Sequence[str]) -> list[bytes | None]:
        found = self.redis.hmget(redis_keys.review(id).documents, names) if names else []
        return cast(list[bytes | None], found)

    def tallies(self, id: str) -> dict[str, int]:
        stored = cast(dict[bytes, bytes], self.redis.hgetall(redis_keys.review(id).tallies))
        return {name.decode(): int(count) for name, count in stored.items()}

    def put_documents(self, id: str, documents: Iterable[tuple[str, bytes]]) -> None:
        self._write_while_preparing(id, "HSET", redis_keys.review(id).documents, documents)

    def finish(
        self, id: str, queue_members: Iterable[str], tallies: Mapping[str, int], contents: Json
    ) -> None:
        """Store the queue and the tallies, and then the contents, which make the review ready."""
        own = redis_keys.review(id)
        self._write_while_preparing(
            id, "ZADD", own.queue, ((0, member) for member in queue_members)
        )
        self._write_while_preparing(id, "HSET", own.tallies, tallies.items())
        self._write_while_preparing(
            id, "HSET", own.head, [("contents", msgspec.json.encode(contents))]
        )

    def _write_while_preparing(
        self, id: str, command: str, key: str, pairs: Iterable[tuple[Any, Any]]
    ) -> None:
        rest = iter(pairs)
        while some := [*chain(*islice(rest, _PAIRS_AT_ONCE))]:
            if not self.redis.eval(
                _WHILE_PREPARING, 2, redis_keys.review(id).head, key, command, *some
            ):
                raise NotFoundError("The review was deleted while it was being prepared.")

    def _stored_header(self, id: str) -> dict[bytes, bytes]:
        if re.fullmatch(ID, id) and (stored := self.redis.hgetall(redis_keys.review(id).head)):
            return cast(dict[bytes, bytes], stored)
        raise NotFoundError(f"There is no review {quote(id)}. It may have been deleted.")


def _ids(redis: Redis) -> set[str]:
    return {redis_keys.name_in(key) for key in redis.scan_iter(redis_keys.ALL_REVIEWS, 1000)}


def versions_in_use(redis: Redis) -> set[tuple[str, str]]:
    """Return the name and the version of each grammar that a review rescores or learns with."""
    return {
        (name, each["version"])
        for header in ReviewStore(redis).headers()
        if (name := header.manifest["settings"]["grammar"])
        for each in (header.manifest["settings"], *header.rounds)
    }
