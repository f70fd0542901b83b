"""How often each value of a slot occurs in each context of a treebank."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from treeproof.compute.arrays import Ints
from treeproof.compute.count_table import Table, find, make_table
from treeproof.compute.kernel import kernel
from treeproof.compute.sequence_hashing import Keys

# A word's options are a shortlist of values, and then one for all the other values together.
SHORTLIST = 4
NO_VALUE = -1


class Tallies(NamedTuple):
    """The counts that bear on some words."""

    # By word. A shortlist does not depend on the word's own value, which may be missing from it.
    shortlists: Ints
    # By word, option and context.
    options: Ints
    # By word and context, for the value that the word has.
    given: Ints
    # By word: the value that it has.
    values: Ints

    def take(self, words: NDArray[np.intp]) -> "Tallies":
        return Tallies(*(each[words] for each in self))

    def given_options(self) -> NDArray[np.intp]:
        is_listed = (self.shortlists == self.values[:, None]) & (self.shortlists != NO_VALUE)
        return np.where(is_listed.any(1), is_listed.argmax(1), SHORTLIST)


class Counts:
    def __init__(self, contexts: Keys, values: Ints) -> None:
        """`contexts` has a row of keys for each word, and `values` a number from 0 up."""
        self._kinds = kinds = int(values.max(initial=0)) + 1
        keys, numbers, totals = np.unique(contexts, return_inverse=True, return_counts=True)
        pairs = numbers.reshape(contexts.shape) * kinds + values[:, None]
        pairs, counts = np.unique(pairs, return_counts=True)
        self._contexts = make_table(keys, totals.astype(np.uint32))
        self._starts = np.searchsorted(pairs, np.arange(len(keys) + 1) * kinds).astype(np.int32)
        self._values, self._counts = (pairs % kinds).astype(np.int32), counts.astype(np.int32)

    def tally(self, contexts: Keys, values: Ints, counted: Keys, counted_values: Ints) -> Tallies:
        """A word of the treebank must not vouch for itself, so its own counts are left out.

        The last two arguments say how each word was counted, with `NO_VALUE` if it was not.
        """
        words, width = contexts.shape
        out = Tallies(
            np.full((words, SHORTLIST), NO_VALUE, np.int32),
            np.zeros((words, SHORTLIST + 1, width), np.int32),
            np.zeros((words, width), np.int32),
            values,
        )
        own = np.where(contexts == counted, counted_values[:, None], np.int32(NO_VALUE))
        entries = self._starts, self._values, self._counts
        _tally(self._contexts, *entries, self._kinds, contexts, own, out)
        return out


@kernel
def _tally(
    table: Table,
    starts: Ints,
    values: Ints,
    counts: Ints,
    kinds: int,
    contexts: Keys,
    own: Ints,
    out: Tallies,
) -> None:
    """Each context votes for values by their shares in it, and the votes make the shortlist."""
    words, width = contexts.shape
    votes, options = np.zeros(kinds), np.zeros(kinds, np.int32)
    firsts, lasts = np.zeros(width, np.int32), np.zeros(width, np.int32)
    for word in range(words):
        for context in range(width):
            firsts[context] = lasts[context] = 0
            found = find(table, contexts[word, context])
            if found >= 0:
                firsts[context], lasts[context] = starts[found], starts[found + 1]
                share = 1 / (table.counts[found] + (own[word, context] == NO_VALUE))
                for entry in range(firsts[context], lasts[context]):
                    value = values[entry]
                    votes[value] += share * (counts[entry] - (value == own[word, context]))
                    options[value] = SHORTLIST
        for option in range(SHORTLIST):
            best = votes.argmax()
            if votes[best] > 0:
                out.shortlists[word, option], options[best], votes[best] = best, option, 0
        for context in range(width):
            for entry in range(firsts[context], lasts[context]):
                value = values[entry]
                count = counts[entry] - (value == own[word, context])
                out.options[word, options[value], context] += count
                out.given[word, context] += count * (value == out.values[word])
                votes[value] = 0
