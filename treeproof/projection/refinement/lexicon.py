"""Which stems and tags translate each other, as learned from the corpus without word order."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from treeproof.compute.wide_arrays import Floats, Ints
from treeproof.projection.hashing import hashes
from treeproof.projection.induction.graph import link_matrix
from treeproof.projection.links import SUREST
from treeproof.projection.pairs import Pair, Words

_TAG_SLOTS = 251
# Longer sentence pairs are skipped. They hold too many pairs of words, and each says little.
_MOST_WORDS = 200


class Lexicon(NamedTuple):
    # How often each source tag is surely linked to each target tag, from 0 to 1.
    tag_links: Floats
    # The sorted pairs of a source and a target stem that occur together more than once, and the
    # Dice coefficient of each pair.
    stem_pairs: Ints
    dice: Floats

    def of_tags(self, pair: Pair) -> Floats:
        """Return `tag_links` for each source word and each target word."""
        return self.tag_links[np.ix_(_tags(pair.source), _tags(pair.target))]

    def of_stems(self, pair: Pair) -> Floats:
        """Return the Dice coefficient for each source word and each target word."""
        keys = _keys(hashes(pair.source.stems), hashes(pair.target.stems))
        if not len(self.stem_pairs):
            return np.zeros(keys.shape)
        places = np.searchsorted(self.stem_pairs[:-1], keys)
        return np.where(self.stem_pairs[places] == keys, self.dice[places], 0)


def learn_lexicon(pairs: Sequence[Pair]) -> Lexicon:
    short = [pair for pair in pairs if len(pair.source) + len(pair.target) <= _MOST_WORDS]
    return Lexicon(_tag_links(pairs), *_stem_pairs(short))


def _tag_links(pairs: Sequence[Pair]) -> Floats:
    counts = np.zeros((_TAG_SLOTS, _TAG_SLOTS))
    for pair in pairs:
        sources, targets = (link_matrix(pair)[1:, 1:] == SUREST).nonzero()
        np.add.at(counts, (_tags(pair.source)[sources], _tags(pair.target)[targets]), 1)
    totals = (counts.sum(1, keepdims=True) + 1) * (counts.sum(0) + 1)
    return np.asarray((counts + 0.1) / np.sqrt(totals))


def _stem_pairs(pairs: Sequence[Pair]) -> tuple[Ints, Floats]:
    if not pairs:
        return np.zeros(0, np.int64), np.zeros(0)
    sources = [np.unique(hashes(pair.source.stems)) for pair in pairs]
    targets = [np.unique(hashes(pair.target.stems)) for pair in pairs]
    every = np.concatenate([_keys(*stems).ravel() for stems in zip(sources, targets, strict=True)])
    keys, counts = np.unique(every, return_counts=True)
    keys, counts = keys[counts > 1], counts[counts > 1]
    apart = _count(keys >> 32 & 0xFFFFFFFF, sources) + _count(keys & 0xFFFFFFFF, targets)
    # One co-occurrence comes from the sentence pair that is being looked up, so it is no evidence.
    return keys, 2 * (counts - 1) / apart


def _count(wanted: Ints, sentences: Sequence[Ints]) -> Ints:
    stems, counts = np.unique(np.concatenate(sentences), return_counts=True)
    return counts[np.searchsorted(stems, wanted)]


def _keys(sources: Ints, targets: Ints) -> Ints:
    return sources[:, None] << 32 | targets


def _tags(words: Words) -> Ints:
    return hashes(words.tags) % _TAG_SLOTS
