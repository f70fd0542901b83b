"""Hashing feature templates into the slots of a table.

A template is a conjunction of atoms, such as "word.form head.tag".
"""

from collections.abc import Sequence

import numpy as np

from treeproof.compute.arrays import Ints, Keys, starts_of
from treeproof.compute.kernel import vectorized
from treeproof.compute.string_hashing import mix, seed


def templates_in(text: str) -> tuple[str, ...]:
    return tuple(" ".join(template.split()) for template in text.split(","))


class Conjunctions:
    def __init__(self, templates: Sequence[str], sizes: Sequence[int]) -> None:
        """Each template has the size of its table, which is a power of two."""
        terms = [template.split() for template in templates]
        self.atoms = sorted({atom for own in terms for atom in own})
        self._terms = np.array([self.atoms.index(atom) for own in terms for atom in own], np.int32)
        self._starts = starts_of(np.array([len(own) for own in terms], np.int32))
        self._seeds = np.array([*map(seed, templates)], np.uint32)
        self._masks = np.array([size - 1 for size in sizes], np.uint32)

    def slots(self, values: Keys) -> Ints:
        """`values` has a row for each of `atoms`. The result has one for each template."""
        keys = np.empty((len(self._seeds), values.shape[1]), np.uint32)
        _conjoin(values, self._starts, self._terms, self._seeds, self._masks, keys)
        return keys.view(np.int32)


@vectorized
def _conjoin(values: Keys, starts: Ints, terms: Ints, seeds: Keys, masks: Keys, out: Keys) -> None:
    for template in range(len(seeds)):
        keys = out[template]
        for column in range(len(keys)):
            keys[column] = seeds[template]
        for term in range(starts[template], starts[template + 1]):
            atom = values[terms[term]]
            for column in range(len(keys)):
                keys[column] = mix(keys[column], atom[column])
        for column in range(len(keys)):
            keys[column] &= masks[template]
