"""Soft links: how likely each source word is to translate each target word.

An aligner sees neither tags nor trees. Here its links are weighed against both, against how often
the two words occur together in the corpus, and against the spelling of names, numbers and loan
words.
"""

import unicodedata
from functools import lru_cache

import numpy as np

from treeproof.compute.wide_arrays import Floats, Ints
from treeproof.projection.hashing import hashes
from treeproof.projection.induction.graph import link_matrix
from treeproof.projection.pairs import Pair, Words
from treeproof.projection.refinement.lexicon import Lexicon

_LETTER_SLOTS = 509
# The odds that two words translate each other, by the weight of their link. `_ALONE` is the odds
# that a word has no partner.
_ODDS = np.array([0.08, 0.3, 0.6, 3.0])
_ALONE = 0.3
# How strongly the odds follow the tags, the stems, the spelling and the trees.
_TAGS, _STEMS, _SPELLING, _TREES = 1.5, 7.0, 6.0, 3.0
# Similar positions in the two sentences count for little, so that a language with another word
# order does not suffer.
_PLACES = 1.0
_CHANCE_SIMILARITY = 0.3
_MOST_SUPPORT = 2.0
_BALANCING_ROUNDS = 5


class SoftLinks:
    """In all its matrices, row and column 0 are the two roots, which are surely linked."""

    def __init__(self, pair: Pair, lexicon: Lexicon) -> None:
        source, target = pair.source, pair.target
        self._heads = np.array(pair.source_parse.heads, np.int64)
        places = [np.arange(len(words)) / len(words.forms or "_") for words in (source, target)]
        similarity = np.maximum(_spelling_similarity(source, target) - _CHANCE_SIMILARITY, 0)
        distance = np.abs(places[0][:, None] - places[1])
        self._odds = (
            _ODDS[link_matrix(pair)[1:, 1:]]
            * lexicon.of_tags(pair) ** _TAGS
            * np.exp(_STEMS * lexicon.of_stems(pair) + _SPELLING * similarity - _PLACES * distance)
        )

    def links(self, head_chances: Floats | None = None) -> Floats:
        """Return the chance of a link between each source word and each target word.

        If `head_chances[dependent, head]` is given for the target, a link gains where the two
        words' heads, or their dependents, are linked too.
        """
        links = _balanced(self._odds)
        if head_chances is None:
            return links
        support = np.zeros_like(links)
        support[1:] = links[self._heads] @ head_chances.T
        np.add.at(support, self._heads, links[1:] @ head_chances)
        return _balanced(self._odds * np.exp(_TREES * np.minimum(support[1:, 1:], _MOST_SUPPORT)))

    def arcs(self, links: Floats) -> Floats:
        """Return the chance that each target [dependent, head] translates an arc of the source."""
        return links[1:].T @ links[self._heads]


def _balanced(odds: Floats) -> Floats:
    """Scale the rows and columns in turn, until each word has about one partner at most."""
    of_targets = np.ones(odds.shape[1])
    for _ in range(_BALANCING_ROUNDS):
        of_sources = 1 / (odds @ of_targets + _ALONE)
        of_targets = 1 / (of_sources @ odds + _ALONE)
    links = np.zeros((odds.shape[0] + 1, odds.shape[1] + 1))
    links[0, 0], links[1:, 1:] = 1, odds * of_sources[:, None] * of_targets
    return links


def _spelling_similarity(source: Words, target: Words) -> Floats:
    """Compare the spelling of all words, by Dice's coefficient over pairs of letters."""
    ours, theirs = (np.zeros((len(words), _LETTER_SLOTS)) for words in (source, target))
    for rows, words in ((ours, source), (theirs, target)):
        for row, lexeme in zip(rows, words.lexemes, strict=True):
            row[_letter_pairs(lexeme)] = 1
    return np.asarray(2 * ours @ theirs.T / (ours.sum(1, keepdims=True) + theirs.sum(1) + 1e-9))


@lru_cache(1 << 14)
def _letter_pairs(lexeme: str) -> Ints:
    letters = unicodedata.normalize("NFD", f" {lexeme[:40]}")
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return hashes(bare[start : start + 2] for start in range(len(bare) - 1)) % _LETTER_SLOTS
