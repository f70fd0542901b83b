"""The grammars that a review has learned for itself, and rescores its sentences with.

A small one is a blob among the review's documents. One with an encoder is kept as parts, like a
named grammar, so that it shares its base model with all the others.
"""

from collections.abc import Iterable, Sequence

import msgspec

from treeproof.grammar.part_files import split
from treeproof.grammar.version import GrammarVersion
from treeproof.json_objects import Json
from treeproof_store import chunks
from treeproof_store.errors import NotFoundError, StoreError
from treeproof_store.reviews.documents import Documents
from treeproof_store.reviews.store import PARTS, ReviewStore


def put_grammars(store: ReviewStore, review: str, grammars: Sequence[GrammarVersion]) -> list[Json]:
    """Return a record of each grammar, which `fetch` takes."""
    if not any(grammar.encoder_summary for grammar in grammars):
        documents = Documents(store, review)
        return [documents.put_blob(f"grammar:{n}", each.pack()) for n, each in enumerate(grammars)]
    splits = [split(grammar) for grammar in grammars]
    files = [*{f.checksum: f for index, parts in splits for f in (index, *parts)}.values()]
    listing = chunks.list_files(files)
    # The listing comes first, so that deleting the review frees whatever has been written.
    store.put_documents(review, [(PARTS, msgspec.json.encode(listing))])
    try:
        chunks.write(store.redis, review, files, listing, lambda: None)
        store.header(review)
    except NotFoundError:
        chunks.release(store.redis, review, listing)
        raise
    return [{"digest": index.checksum} for index, _ in splits]


def fetch(
    store: ReviewStore, review: str, record: Json, checksum: str
) -> tuple[int, Iterable[bytes]]:
    """Return the size and the chunks of a grammar's file. The first has the record's `digest`."""
    if "blob" in record:
        blob = Documents(store, review).blob(record)
        return len(blob), [blob]
    lost = StoreError("A grammar of this review has a missing or corrupt chunk in Redis.")
    if not (file := store.parts(review).get(checksum)):
        raise lost
    return file.size, chunks.read(store.redis, file.chunks, lost)
