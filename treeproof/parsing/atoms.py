"""What the tagger knows of each word: its spelling, its neighbours and its other cells."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from treeproof.compute.arrays import Ints, Keys, starts_of
from treeproof.compute.conjunctions import Conjunctions
from treeproof.compute.string_hashing import ABSENT, Strings, joined
from treeproof.methods.contrast.words import SPELLING, spelling_of
from treeproof.trees.tree import Tree

_OFFSETS = {"before": -2, "previous": -1, "next": 1, "after": 2}


class Atoms:
    """A key for each word under each name. "previous.form" is the form of the word before."""

    def __init__(self, trees: Sequence[Tree]) -> None:
        lengths = np.array([*map(len, trees)], np.int32)
        starts = starts_of(lengths)
        self.count = int(starts[-1])
        self.sentences = np.arange(len(trees)).repeat(lengths)
        self.forms = [*chain.from_iterable(tree.forms for tree in trees)]
        self._bounds = starts[:-1].repeat(lengths), starts[1:].repeat(lengths)
        self._keys = dict(zip(SPELLING, spelling_of(joined(self.forms)), strict=False))

    def __setitem__(self, name: str, keys: Keys) -> None:
        self._keys[name] = keys

    def of(self, name: str, rows: Ints) -> Keys:
        neighbour, _, own = name.rpartition(".")
        if not neighbour:
            return self._keys[name][rows]
        others = rows + _OFFSETS[neighbour]
        is_inside = (self._bounds[0][rows] <= others) & (others < self._bounds[1][rows])
        return np.where(is_inside, self._keys[own].take(others, mode="clip"), np.uint32(ABSENT))

    def slots(self, templates: Conjunctions, rows: Ints) -> Ints:
        """Return a row for each template, with a slot for each of these words."""
        return templates.slots(np.array([self.of(name, rows) for name in templates.atoms]))


def keys_of(cells: Sequence[str]) -> Keys:
    return Strings.of(cells).keys("cell")


def table_size(rows: int, per_row: int, most: int) -> int:
    """Return a power of two that suits this many words."""
    return 1 << (min(per_row * rows, most).bit_length() - 1)
