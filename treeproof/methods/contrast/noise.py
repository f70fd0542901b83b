"""The noise that training adds to its sentences, so that they look like a parser's output."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from treeproof.compute.arrays import Flags, Keys
from treeproof.compute.string_hashing import ABSENT
from treeproof.methods.contrast.words import COLUMN, OPTIONAL, SPELLING, Words, columns_of

# Parsers often leave LEMMA, XPOS and FEATS empty. The first share of the sentences loses all three
# columns, and the second is the chance that a sentence loses any one of them.
_ALL_COLUMNS, _ONE_COLUMN = 0.4, 0.125
_UNSPELLED = 0.2
_UNTAGGED = 0.03
_RETAGGED = 0.08  # Most of these words get their own tag back.
_RARE = 3  # A tagger knows little of a form that it has seen no more often than this.

_TAGGING = columns_of("tag", *OPTIONAL["xpos"], *OPTIONAL["feats"])
_IDENTITY = columns_of("form", "lemma")
_LETTERS = columns_of(*(attribute for attribute in SPELLING if attribute != "shape"))


class Noise:
    """Each method returns a noisy copy of some of the treebank's sentences."""

    def __init__(self, treebank: Words, random: np.random.Generator) -> None:
        self._random = random
        self._forms, self._counts = np.unique(treebank.column("form"), return_counts=True)
        looks = self._tagger_view(treebank)
        order = looks.argsort(kind="stable")
        self._sorted_looks, self._taggings = looks[order], treebank.keys[_TAGGING][:, order]

    def without_columns(self, words: Words) -> Words:
        lengths, keys = words.lengths, words.keys.copy()
        bare = self._draw(len(lengths), _ALL_COLUMNS)
        for attributes in OPTIONAL.values():
            lacking = (bare | self._draw(len(lengths), _ONE_COLUMN)).repeat(lengths)
            keys[np.ix_(columns_of(*attributes), np.flatnonzero(lacking))] = ABSENT
        return replace(words, keys=keys)

    def mistagged(self, words: Words) -> Words:
        """Give some words the tags of a similar word, which is how a tagger goes wrong."""
        rows = self._draw(len(words.heads), _RETAGGED).nonzero()[0]
        looks, keys = self._tagger_view(words)[rows], words.keys.copy()
        first, stop = (self._sorted_looks.searchsorted(looks, side) for side in ("left", "right"))
        keys[np.ix_(_TAGGING, rows)] = self._taggings[:, self._random.integers(first, stop)]
        return replace(words, keys=keys)

    def masked(self, words: Words) -> Words:
        """Hide some words and tags. Rare words go most often, to stand in for unknown ones."""
        draws, keys = self._random.random(len(words.heads)), words.keys.copy()
        rarity = 1 / (1 + self._frequencies(words))
        keys[np.ix_(_IDENTITY, np.flatnonzero(draws < _UNSPELLED + rarity))] = ABSENT
        keys[np.ix_(_LETTERS, np.flatnonzero(draws < _UNSPELLED))] = ABSENT
        keys[COLUMN["tag"], self._draw(len(draws), _UNTAGGED)] = ABSENT
        return replace(words, keys=keys)

    def _tagger_view(self, words: Words) -> Keys:
        """Return what a tagger goes by: the form, or a rare form's ending and shape."""
        endings = words.column("suffix2") ^ words.column("shape")
        return np.where(self._frequencies(words) > _RARE, words.column("form"), endings)

    def _frequencies(self, words: Words) -> NDArray[np.intp]:
        return self._counts[self._forms.searchsorted(words.column("form"))]

    def _draw(self, count: int, share: float) -> Flags:
        return self._random.random(count) < share
