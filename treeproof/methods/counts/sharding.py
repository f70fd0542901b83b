"""Counting a treebank in shards. Counts are sums over sentences, so the tables are the same."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict
from typing import Any, cast

from msgspec import msgpack

from treeproof.compute.count_table import merge
from treeproof.formats import container
from treeproof.formats.conll.sentence import in_batches
from treeproof.methods.counts.rules import to_rules
from treeproof.methods.counts.tallying import Tables, as_arrays, tally_all
from treeproof.methods.counts.vocabulary import Vocabulary
from treeproof.methods.settings import Settings
from treeproof.trees.tree import Tree

# Has `count_shard` applied to each shard, anywhere, and gives the results in order.
Spread = Callable[[Iterable[bytes]], Iterable[bytes]]

# Without simulations and with them. Either takes about a second.
SHARD_WORDS = {False: 250_000, True: 25_000}


def tally_in_shards(
    trees: Sequence[Tree],
    vocabulary: Vocabulary,
    settings: Settings,
    progress: Callable[[float], None],
    spread: Spread,
) -> Tables:
    parts = list(in_batches(cast(Any, trees), SHARD_WORDS[settings.simulations]))
    if len(parts) == 1:
        return tally_all(to_rules(trees, vocabulary, settings.pos), vocabulary, settings, progress)
    shards = (_shard(part, vocabulary, settings) for part in parts)
    # Sums of 1, 2, 4… shards, as in a binary number. So no key is merged more than log n times.
    sums: list[Tables] = []
    for done, result in enumerate(spread(shards), 1):
        sums.append(_tables(result))
        while len(sums) > (1 if done == len(parts) else done.bit_count()):
            sums.append(_sum(sums.pop(), sums.pop()))
        progress(done / len(parts))
    return sums[0]


def count_shard(shard: bytes) -> bytes:
    chosen, uses, columns = msgpack.decode(shard)
    settings, vocabulary = Settings(**chosen), Vocabulary(uses)
    # The tags stand in for the columns that are not counted.
    trees = [Tree(t, t, t, t, t, heads, deprels, t, None) for t, heads, deprels in columns]
    rules = to_rules(trees, vocabulary, settings.pos)
    tables = tally_all(rules, vocabulary, settings, lambda done: None)
    return container.pack({"tables": list(tables)}, as_arrays(tables))


def _shard(trees: Sequence[Tree], vocabulary: Vocabulary, settings: Settings) -> bytes:
    columns = [(tree.tags(settings.pos), tree.heads, tree.deprels) for tree in trees]
    return msgpack.encode((asdict(settings), vocabulary.uses, columns))


def _tables(result: bytes) -> Tables:
    # Copies, since read-only arrays would have the kernel compiled again.
    header, arrays = container.unpack(result)
    return {
        name: (arrays[f"{name}.keys"].copy(), arrays[f"{name}.counts"].copy())
        for name in header["tables"]
    }


def _sum(ours: Tables, theirs: Tables) -> Tables:
    return {name: merge(*ours[name], *theirs[name]) for name in ours}
