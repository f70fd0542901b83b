"""Repairing and scoring the projected trees with a contrast model that was trained on them.

A model would find nothing wrong with the trees that it was trained on. So there is one model for
each fold, and each tree is scored by the model that has not seen it.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from treeproof.formats import container
from treeproof.grammar.cross_validation import fold_of, folds
from treeproof.methods.contrast.method import CONTRAST
from treeproof.methods.contrast.model import ContrastModel, train
from treeproof.methods.method import Model, Query
from treeproof.methods.repair import repair
from treeproof.projection.pairs import Parse, Words, as_tree
from treeproof.projection.rules.rule_set import RuleSet
from treeproof.trees.corrections import corrected, corrections_of
from treeproof.trees.tree import Tree
from treeproof.trees.treebank import Treebank

_EFFORT = 0.5
# The margin by which a revision must beat the given arc. It is lower than usual, since projected
# trees have more errors than a parser's.
_LEAD = 0.5


def can_learn(trees: list[Tree]) -> bool:
    treebank = Treebank(trees)
    return all(CONTRAST.fewest_words <= fold.words < treebank.words for fold in folds(treebank))


def train_fold(trees: list[Tree], fold: int) -> bytes:
    treebank = Treebank(trees)
    model = train(folds(treebank)[fold].trees, treebank.pos_column(), effort=_EFFORT)
    return container.pack(model.description, model.arrays)


def load_folds(trained: Sequence[bytes], rules: RuleSet) -> "Repairer":
    return Repairer([ContrastModel(*container.unpack(each)) for each in trained], rules, _LEAD)


class Repairer:
    def __init__(self, models: Sequence[Model], rules: RuleSet, lead: float) -> None:
        """There is a model for each fold, or one for them all."""
        self._models, self._rules, self._lead = models, rules, lead

    def repair(self, sentences: Sequence[Words], parses: Sequence[Parse]) -> list[Parse]:
        trees, repaired = [*map(as_tree, sentences, parses)], [*parses]
        for model, own in self._by_model(trees):
            found = repair(model, [trees[index] for index in own], self._lead)
            for index, repairs in zip(own, found, strict=True):
                if repairs:
                    tree = corrected(trees[index], corrections_of(repairs))
                    parse = Parse(list(tree.heads), list(tree.deprels))
                    # The rules run again, so that they overrule the model.
                    repaired[index] = self._rules.apply(sentences[index], parse)
        return repaired

    def rate(self, sentences: Sequence[Words], parses: Sequence[Parse]) -> list[float]:
        """Return the mean probability of the words in each tree."""
        trees, probabilities = [*map(as_tree, sentences, parses)], [0.0] * len(parses)
        for model, own in self._by_model(trees):
            judged = [trees[index] for index in own]
            ends = np.cumsum([len(tree) for tree in judged], dtype=np.int64)
            parts = np.split(model.predict(judged, Query("none", 0)).scores, ends)
            for index, part in zip(own, parts, strict=False):
                probabilities[index] = float(part.mean(dtype=np.float64))
        return probabilities

    def _by_model(self, trees: Sequence[Tree]) -> Iterator[tuple[Model, list[int]]]:
        """Yield each model with the positions of its trees."""
        places = [fold_of(tree) % len(self._models) for tree in trees]
        for number, model in enumerate(self._models):
            yield model, [index for index, place in enumerate(places) if place == number]
