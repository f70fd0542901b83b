"""Which values a column has in the treebank, for words with the same form, ending or tag."""

from typing import NamedTuple

import numpy as np

from treeproof.compute.arrays import Bytes, Ints, Keys
from treeproof.compute.conjunctions import Conjunctions, templates_in
from treeproof.compute.string_hashing import UNKNOWN, Vocabulary
from treeproof.formats.container import Arrays

# The most telling comes first. "earlier" is the word's cell in the column that was filled before.
CONTEXTS = templates_in("""
    form tag earlier, form tag, suffix4 tag earlier shape, suffix3 tag earlier, suffix2 tag,
    suffix1 tag, tag
""")
CONTEXT_KEYS = Conjunctions(CONTEXTS, [2**32] * len(CONTEXTS))
# How many values are kept for a context, and how many of all those are offered for a word.
WIDTH, _OFFERED = 4, 8
# A grade joins one of these bands of a value's share with one of its count.
_SHARES, _COUNTS = [0.05, 0.2, 0.4, 0.6, 0.8, 0.999], [2, 3, 6]


class Offers(NamedTuple):
    """The values that some words could have, word by word."""

    starts: Ints
    values: Ints
    # A row for each context, which says how common each value is there. 0 is never.
    grades: Bytes


class Lexicon:
    def __init__(self, keys: Keys, values: Ints, grades: Bytes) -> None:
        """Each context's key has a row of its commonest values, which UNKNOWN pads."""
        self.arrays: Arrays = {"keys": keys, "values": values, "grades": grades}
        self._vocabulary = Vocabulary(keys)

    @classmethod
    def count(cls, contexts: Keys, values: Ints) -> "Lexicon":
        """`contexts` has a row for each context, with a key for each word."""
        pairs = contexts.astype(np.uint64) << np.uint64(32) | values.astype(np.uint64)
        pairs, counts = np.unique(pairs, return_counts=True)
        order = np.lexsort((-counts, pairs >> np.uint64(32)))
        pairs, counts = pairs[order], counts[order]
        keys, firsts, rows = np.unique(
            pairs >> np.uint64(32), return_index=True, return_inverse=True
        )
        shares = counts / np.add.reduceat(counts, firsts)[rows]
        bands = np.digitize(shares, _SHARES) * (len(_COUNTS) + 1) + np.digitize(counts, _COUNTS)
        places = np.arange(len(pairs)) - firsts[rows]
        kept = places < WIDTH
        table, grades = (
            np.full((len(keys), WIDTH), UNKNOWN, np.int32),
            np.zeros((len(keys), WIDTH), np.int8),
        )
        table[rows[kept], places[kept]] = pairs[kept].astype(np.uint32)
        grades[rows[kept], places[kept]] = bands[kept] + 1
        return cls(keys.astype(np.uint32), table, grades)

    def offers(self, contexts: Keys) -> Offers:
        """A word whose tag the treebank lacks gets no offer."""
        rows = self._vocabulary.find(contexts).T
        found = np.where(rows[:, :, None] == UNKNOWN, UNKNOWN, self.arrays["values"][rows])
        flat = found.reshape(len(rows), -1)
        order = flat.argsort(axis=1, kind="stable")
        ordered, is_first = np.take_along_axis(flat, order, 1), np.ones(flat.shape, bool)
        np.put_along_axis(is_first, order[:, 1:], ordered[:, 1:] != ordered[:, :-1], 1)
        is_new = is_first & (flat != UNKNOWN)
        words, places = np.nonzero(is_new & (is_new.cumsum(1) <= _OFFERED))
        values = flat[words, places]
        matching = (found[words] == values[:, None, None]) * self.arrays["grades"][rows[words]]
        grades = np.bitwise_or.reduce([matching[:, :, place] for place in range(WIDTH)]).T
        starts = np.searchsorted(words, np.arange(len(rows) + 1)).astype(np.int32)
        return Offers(starts, values, grades)
