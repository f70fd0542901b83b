"""A review's snapshot, stored as small documents that are read one by one.

Only a round of learning changes any: the sentences that nobody has decided on, and the filters.
"""

import hashlib
import zlib
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

import msgspec

from treeproof.errors import quote
from treeproof.json_objects import Json
from treeproof.review.preparation.snapshot import Snapshot
from treeproof.review.stored.groups import Group, GroupSummary
from treeproof.review.stored.sentences import StoredSentence
from treeproof_store.errors import NotFoundError
from treeproof_store.reviews.store import ReviewStore

GROUPS_PER_PAGE, REMARKS_PER_PAGE = 50, 200
_CHUNK_BYTES = 1 << 20

Stored = TypeVar("Stored")


class Documents:
    def __init__(self, store: ReviewStore, review: str) -> None:
        self._store, self._review = store, review

    def put_snapshot(self, snapshot: Snapshot) -> None:
        encoded = ((name, packed(content)) for name, content in _documents(snapshot))
        self._store.put_documents(self._review, encoded)

    def put_blob(self, name: str, data: bytes) -> Json:
        """Store a file or a grammar in chunks. Give the result to `blob` to read it back."""
        starts = range(0, len(data), _CHUNK_BYTES)
        for index, start in enumerate(starts):
            chunk = zlib.compress(data[start : start + _CHUNK_BYTES], 1)
            self._store.put_documents(self._review, [(f"{name}:{index}", chunk)])
        return {"blob": name, "chunks": len(starts), "digest": hashlib.sha256(data).hexdigest()}

    def blob(self, about: Json) -> bytes:
        names = (f"{about['blob']}:{index}" for index in range(about["chunks"]))
        return b"".join(self._read([name], "such file any more")[0] for name in names)

    def sentences(self, numbers: Iterable[int]) -> list[StoredSentence]:
        what = "such sentence. It keeps those that its queue and its groups point to"
        stored = self._read([*map(sentence_name, numbers)], what)
        return [msgspec.json.decode(each, type=StoredSentence) for each in stored]

    def options(self) -> Json:
        return self._one("choices", Json, "such part")

    def replace_options(self, options: Json) -> None:
        self._store.replace_document(self._review, "choices", packed(options))

    def remarks(self, kind: str, page: int) -> list[Json]:
        """`kind` is "problems" or "warnings"."""
        return self._page(kind, page, Json)

    def summaries(self, page: int) -> list[GroupSummary]:
        return self._page("groups", page, GroupSummary)

    def summary(self, group: str) -> GroupSummary:
        return self._one(f"heading:{group}", GroupSummary, f"group {quote(group)}")

    def groups(self, ids: Iterable[str]) -> list[Group]:
        stored = self._read([f"group:{id}" for id in ids], "such group")
        return [msgspec.json.decode(each, type=Group) for each in stored]

    def group(self, group: str) -> Group:
        """Return the whole group, with every instance."""
        return self._one(f"group:{group}", Group, f"group {quote(group)}")

    def _one(self, name: str, shape: type[Stored], what: str) -> Stored:
        return msgspec.json.decode(self._read([name], what)[0], type=shape)

    def _page(self, name: str, page: int, shape: type[Stored]) -> list[Stored]:
        [stored] = self._store.documents(self._review, [f"{name}:{page}"])
        found = msgspec.json.decode(zlib.decompress(stored)) if stored else []
        return [msgspec.convert(each, shape) for each in found]

    def _read(self, names: Sequence[str], what: str) -> list[bytes]:
        stored = [*filter(None, self._store.documents(self._review, names))]
        if len(stored) < len(names):
            raise NotFoundError(f"The review has no {what}.")
        return [*map(zlib.decompress, stored)]


def sentence_name(number: int) -> str:
    return f"sentence:{number}"


def packed(content: object) -> bytes:
    return zlib.compress(msgspec.json.encode(content), 1)


def _documents(snapshot: Snapshot) -> Iterator[tuple[str, object]]:
    yield "choices", snapshot.options()
    yield from _pages("problems", snapshot.problems, REMARKS_PER_PAGE)
    yield from _pages("warnings", snapshot.warnings, REMARKS_PER_PAGE)
    yield from (
        (sentence_name(number), sentence) for number, sentence in snapshot.sentences.items()
    )
    yield from _pages("groups", [group.summary for group in snapshot.groups], GROUPS_PER_PAGE)
    for group in snapshot.groups:
        id = group.summary.id
        yield from ((f"heading:{id}", group.summary), (f"group:{id}", group))


def _pages(name: str, items: Sequence[object], size: int) -> Iterator[tuple[str, object]]:
    for page, start in enumerate(range(0, len(items), size), 1):
        yield f"{name}:{page}", items[start : start + size]
