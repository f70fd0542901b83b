"""Packing batches into shards that other machines can score.

A shard holds whole batches, so the results are the same as when one process scores them.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator

from msgspec import msgpack

from treeproof.checking.parallel import columns_of, sentences_of
from treeproof.formats.conll.sentence import Batch
from treeproof.grammar.results import Scorer, SentenceResult

# Applies `score_shard` to each shard, in any process, and yields the results in order.
Spread = Callable[[Iterable[bytes]], Iterable[bytes]]

# A shard is about a tenth of a second of work. We count lines rather than words, since a batch may
# hold nothing but comments.
SHARD_LINES = 10_000


def over_shards(
    spread: Spread, batches: Iterable[Batch]
) -> Iterator[tuple[Batch, list[SentenceResult]]]:
    """Yield each batch with its results."""
    waiting: deque[Batch] = deque()

    def shards() -> Iterator[bytes]:
        shard, lines = [], 0
        for batch in batches:
            waiting.append(batch)
            shard.append(columns_of(batch.sentences))
            if (lines := lines + batch.lines) >= SHARD_LINES:
                yield msgpack.encode(shard)
                shard, lines = [], 0
        if shard:
            yield msgpack.encode(shard)

    for answer in spread(shards()):
        for results in msgpack.decode(answer, type=list[bytes]):
            yield waiting.popleft(), msgpack.decode(results, type=list[SentenceResult])


def score_shard(scorer: Scorer, shard: bytes) -> bytes:
    # Each batch's results are packed at once, while they are still in the processor's cache.
    batches = map(sentences_of, msgpack.decode(shard))
    return msgpack.encode([msgpack.encode(scorer.score(sentences)) for sentences in batches])
