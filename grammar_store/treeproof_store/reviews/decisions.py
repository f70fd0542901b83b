"""The parts of a review that change: its histories, its queue and its tallies."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, cast

import msgspec
from msgspec import Struct
from redis import Redis

from treeproof.audit.findings import checksum
from treeproof.review.progress import tally
from treeproof.review.queue import Filter, filters
from treeproof.review.stored.groups import GroupSummary
from treeproof.review.stored.history import History
from treeproof.review.stored.sentences import StoredSentence
from treeproof_store import redis_keys
from treeproof_store.reviews.documents import packed, sentence_name

# The members for groups start with this. It cannot clash with a filter, which is JSON.
_OPEN_GROUP = "open group"
# KEYS are the review's keys. Redis runs a script atomically, so an action is stored whole or not at
# all.
_COMMIT = """
local head, _, histories, actions, tallies, queue = unpack(KEYS)
local plan = cjson.decode(ARGV[1])
if redis.call('EXISTS', head) == 0 then return 0 end
local record = redis.call('HGET', actions, plan.id) or ''
if record == plan.record then return 1 end
if record ~= plan.former then return 0 end
for _, write in ipairs(plan.writes) do
    local stored = redis.call('HGET', histories, write.subject)
    if (stored and cjson.decode(stored).version or 0) ~= write.version then return 0 end
end
for _, write in ipairs(plan.writes) do
    redis.call('HSET', histories, write.subject, write.history)
end
for _, member in ipairs(plan.leaving) do redis.call('ZREM', queue, member) end
for _, member in ipairs(plan.entering) do redis.call('ZADD', queue, 0, member) end
for name, change in pairs(plan.tallies) do redis.call('HINCRBY', tallies, name, change) end
redis.call('HSET', actions, plan.id, plan.record)
return 1"""
# ARGV has two values for each sentence: its plan, and its document.
_REPLACE = """
local head, documents, histories, _, tallies, queue = unpack(KEYS)
if redis.call('EXISTS', head) == 0 then return end
for n = 1, #ARGV, 2 do
    local plan = cjson.decode(ARGV[n])
    local stored = redis.call('HGET', histories, plan.subject)
    if (stored and cjson.decode(stored).version or 0) == plan.version then
        redis.call('HSET', documents, plan.document, ARGV[n + 1])
        redis.call('HSET', histories, plan.subject, plan.history)
        for _, member in ipairs(plan.leaving) do redis.call('ZREM', queue, member) end
        for _, member in ipairs(plan.entering) do redis.call('ZADD', queue, 0, member) end
        for name, change in pairs(plan.tallies) do redis.call('HINCRBY', tallies, name, change) end
    end
end"""


class ActionRecord(Struct):
    """What is stored about an action, so that it can be recognised again and undone."""

    # A hash of what was sent, by which a repeated request is recognised.
    digest: str
    sentences: list[int]
    groups: list[str]
    undone: bool = False


class HistoryUpdate(NamedTuple):
    subject: StoredSentence | GroupSummary
    before: History
    after: History


class Position(NamedTuple):
    rank: int
    sentence: int


class Decisions:
    def __init__(self, redis: Redis, review: str) -> None:
        self._redis, self._keys = redis, redis_keys.review(review)

    def histories(self, subjects: Iterable[int | str]) -> list[History]:
        """Each subject is the number of a sentence or the id of a group."""
        names = [*map(str, subjects)]
        stored = self._redis.hmget(self._keys.histories, names) if names else []
        return [_history(each) for each in cast(list[bytes | None], stored)]

    def all(self) -> tuple[dict[int, History], dict[str, History]]:
        """Return the histories of the sentences and of the groups, read at the same moment."""
        stored = cast(dict[bytes, bytes], self._redis.hgetall(self._keys.histories))
        found = {name.decode(): _history(each) for name, each in stored.items()}
        sentences = {int(name): each for name, each in found.items() if name.isdigit()}
        return sentences, {name: each for name, each in found.items() if not name.isdigit()}

    def record(self, action: str) -> ActionRecord | None:
        stored = cast(bytes | None, self._redis.hget(self._keys.actions, action))
        return msgspec.json.decode(stored, type=ActionRecord) if stored else None

    def commit(
        self,
        action: str,
        former: ActionRecord | None,
        record: ActionRecord,
        updates: Sequence[HistoryUpdate],
    ) -> bool:
        """Store an action. Return False if someone else changed one of its subjects first.

        Repeating a commit is harmless, and returns True.
        """
        tallies: Counter[str] = Counter()
        old: set[str] = set()
        new: set[str] = set()
        for subject, before, after in updates:
            if isinstance(subject, StoredSentence):
                tallies.update(tally(subject, after))
                tallies.subtract(tally(subject, before))
            old.update(queue_members(subject, before))
            new.update(queue_members(subject, after))
        writes = [
            {"subject": _name(subject), "version": before.version, "history": _text(after)}
            for subject, before, after in updates
        ]
        plan = {"id": action, "former": _text(former) if former else "", "record": _text(record)}
        moves = {"leaving": old - new, "entering": new - old, "tallies": tallies}
        argument = _text({**plan, **moves, "writes": writes})
        return bool(self._redis.eval(_COMMIT, len(self._keys), *self._keys, argument))

    def replace(self, sentences: Iterable[tuple[StoredSentence, History, StoredSentence]]) -> None:
        """Put each new sentence in place of the old one, unless its history has moved on since."""
        arguments: list[str | bytes] = []
        for old, before, new in sentences:
            after = before.followed_by([], [])
            if checksum(old.tree) != checksum(new.tree):
                after.recent = []  # No decision that was made on the old tree may be merged.
            tallies = tally(new, after)
            tallies.subtract(tally(old, before))
            plan = {
                "subject": _name(new),
                "document": sentence_name(new.number),
                "tallies": tallies,
            }
            moves = {
                "leaving": [*queue_members(old, before)],
                "entering": [*queue_members(new, after)],
            }
            arguments += (
                _text(plan | moves | {"version": before.version, "history": _text(after)}),
                packed(new),
            )
        self._redis.eval(_REPLACE, len(self._keys), *self._keys, *arguments)

    def count(self, wanted: Filter) -> int:
        return self._redis.zlexcount(self._keys.queue, *_range(wanted, 0, None))

    def positions(
        self, wanted: Filter, after: int, before: int | None, most: int
    ) -> list[Position]:
        """Return items in order of rank: the last of the range with `before`, or else the first."""
        low, high = _range(wanted, after, before)
        if before is None:
            found = self._redis.zrangebylex(self._keys.queue, low, high, 0, most)
        else:
            found = self._redis.zrevrangebylex(self._keys.queue, high, low, 0, most)
        return sorted(Position(*map(int, m.split(b"\t")[-2:])) for m in cast(list[bytes], found))

    def open_groups(self) -> tuple[int, str | None]:
        """Return how many groups have no verdict, and the id of the first of them."""
        within = self._keys.queue, f"[{_OPEN_GROUP}\t", f"({_OPEN_GROUP}\n"
        first = cast(list[bytes], self._redis.zrangebylex(*within, 0, 1))
        return self._redis.zlexcount(*within), first[0].decode().split("\t")[-1] if first else None


def queue_members(subject: StoredSentence | GroupSummary, history: History) -> Iterator[str]:
    """Yield the subject's members of the sorted set, which Redis orders by filter and then rank.

    An item has a member for each filter that it passes. A group has one while it has no verdict.
    """
    if isinstance(subject, StoredSentence):
        for item in subject.items:
            for each in filters(subject, item, history):
                yield f"{_prefix(each, item.rank)}\t{subject.number}"
    elif not history.is_judged(subject.phrases):
        yield f"{_OPEN_GROUP}\t{subject.rank:09}\t{subject.id}"


def _prefix(wanted: Filter, rank: int) -> str:
    return f"{_text(wanted)}\t{rank:09}"


def _range(wanted: Filter, after: int, before: int | None) -> tuple[str, str]:
    end = f"{_text(wanted)}\n" if before is None else _prefix(wanted, before)
    return f"[{_prefix(wanted, after + 1)}", f"({end}"


def _name(subject: StoredSentence | GroupSummary) -> str:
    return str(subject.number) if isinstance(subject, StoredSentence) else subject.id


def _history(stored: bytes | None) -> History:
    return msgspec.json.decode(stored, type=History) if stored else History()


def _text(content: object) -> str:
    return msgspec.json.encode(content).decode()
