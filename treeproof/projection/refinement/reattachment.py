"""Reattachment: choosing trees that suit both the source tree and the target's head model."""

from collections.abc import Callable, Sequence

import numpy as np

from treeproof.compute.spanning_trees.eisner import best_projective_tree
from treeproof.compute.spanning_trees.k_best import best_trees
from treeproof.compute.wide_arrays import Floats
from treeproof.projection.pairs import UNLABELLED, Pair, Parse
from treeproof.projection.refinement import head_model
from treeproof.projection.refinement.lexicon import Lexicon
from treeproof.projection.refinement.soft_links import SoftLinks
from treeproof.projection.rules.rule_set import RuleSet

_ROUNDS = 4
# The weight of the source tree relative to the head model, and the support that an arc has even if
# the source lacks it.
_SOURCE_WEIGHT, _UNSUPPORTED = 1.8, 0.07
# The weight in training of an arc that the source does not support. It is lowest in the first
# round, when such an arc is only a guess.
_FIRST_TRUST, _LATER_TRUST = 0.02, 0.1
_UNDER_A_LEAF = -10.0
_LEAST_LINK = 0.2
# Eisner's algorithm is cubic. A longer sentence gets the best tree, crossing or not.
_LONGEST_PROJECTIVE = 200


class Reattacher:
    """Holds one sentence pair, and reattaches its words each time there are new weights."""

    def __init__(self, pair: Pair, first: Parse, lexicon: Lexicon, rules: RuleSet) -> None:
        self._pair, self._rules = pair, rules
        self._arcs = head_model.arcs_of(pair.target)
        self._soft_links = SoftLinks(pair, lexicon)
        self._leaves = sorted(rules.leaves(pair.target, first))
        self._support = self._soft_links.arcs(self._soft_links.links())
        self.parse = first

    def example(self, least_trust: float) -> head_model.TrainingExample:
        heads = self.parse.heads
        support = self._support[np.arange(1, len(heads) + 1), heads]
        return head_model.TrainingExample(self._arcs, heads, support + least_trust)

    def reattach(self, weights: Floats) -> Parse:
        scores = head_model.head_scores(weights, self._arcs, len(self._pair.target))
        scores[:, self._leaves] += _UNDER_A_LEAF
        odds = np.exp(scores)
        links = self._soft_links.links(odds / odds.sum(1, keepdims=True))
        self._support = self._soft_links.arcs(links)
        scores += _SOURCE_WEIGHT * np.log(_UNSUPPORTED + self._support)
        names = [UNLABELLED, *self._pair.source_parse.labels]
        links[0] = _LEAST_LINK
        labels = [names[source] for source in links[:, 1:].argmax(0).tolist()]
        self.parse = self._rules.apply(self._pair.target, Parse(self._best_heads(scores), labels))
        return self.parse

    def _best_heads(self, scores: Floats) -> list[int]:
        heads, dependents, _ = self._arcs
        if (words := len(scores) - 1) <= _LONGEST_PROJECTIVE:
            return [*best_projective_tree(scores).tolist()]
        [tree] = best_trees(heads, dependents, scores[dependents, heads], words)
        return [*heads[tree].tolist()]


def train_head_model(
    pairs: Sequence[Pair],
    parses: Sequence[Parse],
    lexicon: Lexicon,
    rules: RuleSet,
    progress: Callable[[float], None],
) -> tuple[Floats, list[Parse]]:
    """Alternate between training on the trees and reattaching them.

    Return the last weights and the last trees.
    """
    sentences = [Reattacher(*each, lexicon, rules) for each in zip(pairs, parses, strict=True)]
    for done in range(_ROUNDS):
        progress(done / _ROUNDS)
        trust = _LATER_TRUST if done else _FIRST_TRUST
        weights = head_model.learn([sentence.example(trust) for sentence in sentences])
        parses = [sentence.reattach(weights) for sentence in sentences]
    return weights, [*parses]
