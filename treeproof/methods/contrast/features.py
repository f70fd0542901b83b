"""Feature templates, and their hashing into a table's slots.

A template is a conjunction of atoms, such as "marker.form head.stem side". An atom is a measure
of the arc, or an attribute of the word in some role. `context` lists the measures and the roles.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from treeproof.compute.arrays import Ints, Keys, starts_of
from treeproof.compute.conjunctions import Conjunctions
from treeproof.compute.kernel import vectorized
from treeproof.compute.string_hashing import key_of
from treeproof.methods.contrast.arcs import Arcs
from treeproof.methods.contrast.context import NOBODY, Measures, Roles, surroundings
from treeproof.methods.contrast.words import COLUMN, Words

_MEASURE = -1
_NO_WORD = 1  # Every attribute of NOBODY.

# Each atom's row among the roles and its attribute, or its row among the measures.
ATOMS = {name: (row, _MEASURE) for row, name in enumerate(Measures._fields)} | {
    f"{role}.{attribute}": (row, column)
    for row, role in enumerate(Roles._fields)
    for attribute, column in COLUMN.items()
}


class Features:
    """Hashes the templates of several tables. An atom that they share is looked up only once."""

    def __init__(
        self, templates: Mapping[str, Sequence[str]], slots: Mapping[str, int], predicate: str
    ) -> None:
        """Each table's number of `slots` is a power of two."""
        listed = [(table, template) for table, own in templates.items() for template in own]
        sizes = [slots[table] for table, _ in listed]
        self._conjunctions = Conjunctions([template for _, template in listed], sizes)
        self._atoms = np.array([ATOMS[atom] for atom in self._conjunctions.atoms], np.int32)
        bounds = starts_of(np.array([len(own) for own in templates.values()], np.int32)).tolist()
        self._tables = dict(zip(templates, pairwise(bounds), strict=True))
        self._predicate = key_of(predicate, "tag")

    def of(self, words: Words, arcs: Arcs) -> tuple[dict[str, Ints], Measures]:
        """Return each table's slots, of shape (templates, arcs), and the arcs' measures."""
        roles, measures = surroundings(words, arcs, self._predicate)
        values = np.empty((len(self._atoms), len(arcs.words)), np.uint32)
        _gather(self._atoms, words.keys, roles, measures, values)
        slots = self._conjunctions.slots(values)
        tables = {table: slots[start:stop] for table, (start, stop) in self._tables.items()}
        return tables, Measures(*measures)


@vectorized
def _gather(atoms: Ints, keys: Keys, roles: Ints, measures: Ints, out: Keys) -> None:
    for atom in range(len(atoms)):
        source, attribute = atoms[atom, 0], atoms[atom, 1]
        for arc in range(out.shape[1]):
            if attribute == _MEASURE:
                out[atom, arc] = measures[source, arc]
            else:
                row = roles[source, arc]
                out[atom, arc] = _NO_WORD if row == NOBODY else keys[attribute, np.uint32(row)]
