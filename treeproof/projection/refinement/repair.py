"""Repairing and scoring the projected trees with a contrast model that was trained on them.

A model would find nothing wrong with the trees that it was trained on. So there is one model for
each fold, and each tree is scored by the model that has not seen it.
"""

from collections.abc import Sequence

import numpy as np

from treeproof.formats import container
from treeproof.grammar.cross_validation import fold_of, folds
from treeproof.methods.contrast.method import CONTRAST
from treeproof.methods.contrast.model import ContrastModel, train
from treeproof.methods.method import Query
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


class Repairer:
    def __init__(self, trained_folds: Sequence[bytes], rules: RuleSet) -> None:
        self._models = [ContrastModel(*container.unpack(packed)) for packed in trained_folds]
        self._rules = rules

    def repair(
        self, sentences: Sequence[Words], parses: Sequence[Parse]
    ) -> tuple[list[Parse], list[float]]:
        """Return the repaired trees, and the mean probability of the words in each."""
        trees = [*map(as_tree, sentences, parses)]
        repaired, probabilities = [*parses], [0.0] * len(trees)
        for fold, model in enumerate(self._models):
            own = [index for index, tree in enumerate(trees) if fold_of(tree) == fold]
            for index, repairs in zip(
                own, repair(model, [trees[index] for index in own], _LEAD), strict=True
            ):
                if repairs:
                    tree = corrected(trees[index], corrections_of(repairs))
                    parse = Parse(list(tree.heads), list(tree.deprels))
                    # The rules run again, so that they overrule the model.
                    repaired[index] = self._rules.apply(sentences[index], parse)
            judged = [as_tree(sentences[index], repaired[index]) for index in own]
            ends = np.cumsum([len(tree) for tree in judged], dtype=np.int64)
            parts = np.split(model.predict(judged, Query("none", 0)).scores, ends)
            for index, part in zip(own, parts, strict=False):
                probabilities[index] = float(part.mean(dtype=np.float64))
        return repaired, probabilities
