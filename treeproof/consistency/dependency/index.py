"""The index of a treebank's nuclei that a grammar stores.

It holds the hashes and counts of the nuclei, and the treebank's trees without their words.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from msgspec import convert
from numpy.typing import NDArray

from treeproof.compute.arrays import Ints
from treeproof.compute.count_table import Table, find, make_table
from treeproof.compute.kernel import frozen, kernel
from treeproof.compute.sequence_hashing import Key, Keys
from treeproof.consistency.dependency import occurrences
from treeproof.consistency.dependency.fragments import Fragment
from treeproof.consistency.dependency.occurrences import Analyses, Occurrences, Words, variant_of
from treeproof.consistency.settings import ConsistencySettings
from treeproof.formats.container import Arrays
from treeproof.trees.tree import Tree

_NO_CONFLICT = -1
# There is one entry for each variant of each nucleus. Entries are sorted by key, and then by count
# from the highest down.
_ENTRIES = {"keys": np.uint64, "counts": np.uint32, "firsts": np.int32, "lengths": np.uint16}
_WORDS = {"tags": np.uint32, "labels": np.uint32, "steps": np.int32}


class _Examples(NamedTuple):
    """For each entry, its first occurrence in the treebank."""

    firsts: Ints
    lengths: NDArray[np.uint16]
    analyses: Analyses


class Conflicts(NamedTuple):
    """The occurrences that the treebank analyses otherwise at least as often.

    Each comes with the entry and the variant of the treebank's analysis.
    """

    seen: Occurrences
    entries: Ints
    variants: Keys


class NucleusIndex:
    def __init__(self, description: dict[str, Any], arrays: Arrays) -> None:
        """Raise `ValueError` unless the arrays fit together."""
        self.description, self.arrays = description, {k: frozen(v) for k, v in arrays.items()}
        self._longest = ConsistencySettings(longest=description["longest"]).longest
        names = convert(description["names"], list[str])
        self._names = dict(zip(occurrences.hashed(names).tolist(), names, strict=True))
        for columns in (_ENTRIES, _WORDS, {"starts": np.int32}, {"openings": np.uint8}):
            shape = (len(arrays[next(iter(columns))]),)
            if any(arrays[n].dtype != t or arrays[n].shape != shape for n, t in columns.items()):
                raise ValueError("its nuclei have the wrong shape")
        analyses = Analyses(*(self.arrays[name] for name in _WORDS))
        self._examples = _Examples(self.arrays["firsts"], self.arrays["lengths"], analyses)
        firsts, lengths = self._examples.firsts, self._examples.lengths
        room = len(analyses.tags) - lengths.astype(np.int64)
        if len(arrays["openings"]) != occurrences.prefix_filter_size(len(analyses.tags)):
            raise ValueError("its nuclei have the wrong openings")
        starts = arrays["starts"]
        if not len(starts) or starts[0] or starts[-1] != len(analyses.tags):
            raise ValueError("its nuclei have the wrong sentences")
        if np.any((firsts < 0) | (lengths < 1) | (firsts > room)):
            raise ValueError("its nuclei lie outside its trees")

    @cached_property
    def _known(self) -> occurrences.Known:
        table = make_table(self.arrays["keys"], self.arrays["counts"])
        return occurrences.Known(table, self.arrays["openings"])

    def conflicts(self, words: Words) -> Conflicts:
        seen = occurrences.find_occurrences(words, self._known, self._longest)
        entries, variants = _conflicts(seen, self._known.table, self._examples)
        rows = np.flatnonzero(entries != _NO_CONFLICT)
        return Conflicts(seen.take(rows), entries[rows], variants[rows])

    def fragment(self, entry: int) -> Fragment:
        first = int(self._examples.firsts[entry])
        words = slice(first, first + int(self._examples.lengths[entry]))
        tags, labels, steps = (column[words].tolist() for column in self._examples.analyses)
        name = self._names.get
        return Fragment([name(t, "_") for t in tags], [name(n, "_") for n in labels], steps)

    def places(self, entries: Ints) -> list[list[int]]:
        """Return each entry's count, and the sentence, start and length of its example."""
        firsts, starts = self._examples.firsts[entries], self.arrays["starts"]
        sentences = starts.searchsorted(firsts, "right") - 1
        counts, lengths = self.arrays["counts"][entries], self._examples.lengths[entries]
        places: list[list[int]] = np.column_stack(
            [counts, sentences, firsts - starts[sentences], lengths]
        ).tolist()
        return places


def collect(trees: Sequence[Tree], pos: str) -> NucleusIndex:
    longest = ConsistencySettings.longest
    words = occurrences.encode(trees, pos)
    seen = occurrences.of_corpus(words, longest)
    seen = seen.take(np.lexsort((seen.variants, seen.keys)))
    is_new = (seen.keys[1:] != seen.keys[:-1]) | (seen.variants[1:] != seen.variants[:-1])
    rows = np.flatnonzero(np.r_[True, is_new][: len(seen.keys)])
    counts = np.diff(rows, append=len(seen.keys))
    order = np.lexsort((-counts, seen.keys[rows]))
    seen = seen.take(rows[order])
    lengths = seen.lasts - seen.firsts + 1
    entries: list[NDArray[np.integer]] = [seen.keys, counts[order], seen.firsts, lengths]
    arrays = {n: c.astype(t) for (n, t), c in zip(_ENTRIES.items(), entries, strict=True)}
    arrays |= {**words.analyses._asdict(), "starts": words.starts}
    arrays["openings"] = occurrences.prefix_filter(words)
    names = sorted({name for tree in trees for name in (*tree.tags(pos), *tree.deprels)})
    return NucleusIndex({"longest": longest, "names": names}, arrays)


@kernel
def _conflicts(seen: Occurrences, table: Table, examples: _Examples) -> tuple[Ints, Keys]:
    entries = np.full(len(seen.keys), _NO_CONFLICT, np.int32)
    variants = np.zeros(len(seen.keys), Key)
    for row in range(len(entries)):
        key = seen.keys[row]
        commonest = find(table, key)
        # Two entries are enough: if the commonest is the input's own variant, only a tie can
        # conflict.
        for entry in range(commonest, min(commonest + 2, len(table.keys))):
            if table.keys[entry] != key or table.counts[entry] < table.counts[commonest]:
                break
            first = examples.firsts[entry]
            last = first + examples.lengths[entry] - 1
            variants[row] = variant_of(examples.analyses, seen.kinds[row], first, last)
            if variants[row] != seen.variants[row]:
                entries[row] = entry
                break
    return entries, variants
