"""Feature templates, and their hashing into a table's slots.

A template is a conjunction of atoms, such as "marker.form head.stem side". An atom is a measure
of the arc, or an attribute of the word in some role. `context` lists the measures and the roles.
"""

from collections.abc import Sequence

import numpy as np

from treeproof.scoring.contrast.arcs import Arcs
from treeproof.scoring.contrast.arrays import Ints, Keys
from treeproof.scoring.contrast.context import (
    Measures,
    Neighbours,
    Relatives,
    neighbours,
    surroundings,
)
from treeproof.scoring.contrast.hashing import mix, seed
from treeproof.scoring.contrast.loops import vectorized
from treeproof.scoring.contrast.words import ATTRIBUTES, COLUMN, Words

WORD_ATOMS = frozenset(f"{role}.{name}" for role in Neighbours._fields for name in ATTRIBUTES)
ARC_ATOMS = WORD_ATOMS.union(
    Measures._fields, (f"{role}.{name}" for role in Relatives._fields for name in ATTRIBUTES)
)


class Atoms(dict[str, Keys]):
    """Each atom's value for every word or arc of a batch, gathered on first use."""

    def __init__(self, words: Words, rows: Ints) -> None:
        # NOBODY is -1, and so reads the column that is added here.
        self._keys = np.hstack([words.keys, np.ones((len(ATTRIBUTES), 1), np.uint32)])
        self._roles = neighbours(words, rows)._asdict()

    @classmethod
    def of_arcs(cls, words: Words, arcs: Arcs, predicate: int) -> "Atoms":
        atoms = cls(words, arcs.words)
        relatives, measures = surroundings(words, arcs, predicate)
        atoms._roles |= relatives._asdict()
        atoms |= {name: values.view(np.uint32) for name, values in measures._asdict().items()}
        return atoms

    def __missing__(self, atom: str) -> Keys:
        role, attribute = atom.split(".")
        self[atom] = self._keys[COLUMN[attribute]].take(self._roles[role])
        return self[atom]


class Templates:
    """Templates that share a table. Its number of slots is a power of two."""

    def __init__(self, templates: Sequence[str], size: int) -> None:
        parts = [template.split() for template in templates]
        self._atoms = sorted({atom for atoms in parts for atom in atoms})
        self._terms = np.array([self._atoms.index(a) for atoms in parts for a in atoms], np.int32)
        self._starts = np.cumsum([0, *map(len, parts)], dtype=np.int32)
        self._seeds = np.array([seed(template) for template in templates], np.uint32)
        self._mask = np.uint32(size - 1)

    def slots(self, atoms: Atoms) -> Ints:
        """Return a slot for each template (rows) and each word or arc (columns)."""
        values = np.array([atoms[atom] for atom in self._atoms])
        keys = np.empty((len(self._seeds), values.shape[1]), np.uint32)
        _conjoin(values, self._starts, self._terms, self._seeds, self._mask, keys)
        return keys.view(np.int32)


@vectorized
def _conjoin(
    values: Keys, starts: Ints, terms: Ints, seeds: Keys, mask: np.uint32, out: Keys
) -> None:
    for template in range(len(seeds)):
        keys = out[template]
        for item in range(len(keys)):
            keys[item] = seeds[template]
        for term in range(starts[template], starts[template + 1]):
            atom = values[terms[term]]
            for item in range(len(keys)):
                keys[item] = mix(keys[item], atom[item])
        for item in range(len(keys)):
            keys[item] &= mask
