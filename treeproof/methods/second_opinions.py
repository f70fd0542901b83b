"""Other parsers' analyses as evidence, and as candidate revisions.

Each parser has a weight in log-odds. The model's probability of an analysis is multiplied by
exp(weight) for each parser that chose it, and each word's probabilities are scaled to add up to 1.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from treeproof.methods.method import Model, Query, Revisions
from treeproof.methods.predictions import NONE, Predictions
from treeproof.trees.structure import ancestors
from treeproof.trees.tree import Opinions, Tree, analyses, base_label, is_unaligned

# An analysis that a parser chose is taken to be at least this likely, whatever the model says.
_LEAST_PROBABILITY = 0.1
# This many revisions are reweighed, so that the best does not depend on how many were asked for.
_ALTERNATIVES = 10


class _Dissent(NamedTuple):
    """An analysis that other parsers give a word, and that differs from the given one."""

    word: int
    head: int
    # A position in the model's labels, or NONE if this cannot be offered as a revision.
    label: int
    # The model's probability for it, within the tree of the parser that chose it.
    probability: float
    parsers: list[int]


class Evidence:
    """What a model and the other parsers say about some sentences, before any weights.

    `own` has the model's predictions for the given trees, and `others` those for each parser's.
    """

    def __init__(
        self, model: Model, trees: Sequence[Tree], opinions: Opinions, query: Query
    ) -> None:
        self._wanted = query.alternatives
        self.own = model.predict(trees, query._replace(alternatives=_ALTERNATIVES))
        depth = model.label_depth
        self._bases = [base_label(label, depth) for label in model.labels]
        given, theirs = analyses(trees, depth), trees_of_each(trees, opinions)
        self._agrees = np.array(
            [[*map(tuple.__eq__, given, analyses(own, depth))] for own in theirs]
        )
        self.others = [model.predict(each, Query("all")) for each in theirs]
        positions = {base: n for n, base in reversed([*enumerate(self._bases)])}
        positions |= {label: n for n, label in enumerate(model.labels)}
        places = [(tree, word) for tree in trees for word in range(1, len(tree) + 1)]
        found: dict[tuple[int, int, str], _Dissent] = {}
        for parser, own in enumerate(theirs):
            scores = self.others[parser].scores.tolist()
            arcs = [arc for tree in own for arc in zip(tree.heads, tree.deprels, strict=True)]
            for row in np.flatnonzero(~self._agrees[parser]).tolist():
                head, deprel = arcs[row]
                if not is_unaligned(deprel):
                    base = base_label(deprel, depth)
                    label = positions.get(deprel, positions.get(base, NONE))
                    label = label if _is_allowed(query.revisions, *places[row], head) else NONE
                    new = _Dissent(row, head, label, max(scores[row], _LEAST_PROBABILITY), [])
                    found.setdefault((row, head, base), new).parsers.append(parser)
        self._dissents = [*found.values()]

    def weighed(self, weights: Sequence[float]) -> Predictions:
        """Return the predictions, given a weight for each of the other parsers."""
        old = self.own
        support = sum(w * agrees for w, agrees in zip(weights, self._agrees, strict=True))
        given = old.scores * np.exp(support)
        totals = given + 1 - old.scores
        heads, labels, scores = old.heads.copy(), old.labels.copy(), old.revision_scores.copy()
        gains: defaultdict[int, list[tuple[_Dissent, float]]] = defaultdict(list)
        for each in self._dissents:
            gain = each.probability * math.expm1(sum(weights[parser] for parser in each.parsers))
            totals[each.word] += gain
            if each.label != NONE and gain:
                gains[each.word].append((each, gain))
        for row, own in gains.items():
            heads[row], labels[row], scores[row] = zip(*self._revisions(row, own), strict=True)
        wanted = slice(self._wanted)
        return old._replace(
            scores=(given / totals).astype(np.float32),
            heads=heads[:, wanted],
            labels=labels[:, wanted],
            revision_scores=(scores / totals[:, None]).astype(np.float32)[:, wanted],
        )

    def _revisions(
        self, row: int, gains: list[tuple[_Dissent, float]]
    ) -> list[tuple[int, int, float]]:
        """Add the gains to a word's revisions, and return the best ones."""
        old = self.own
        columns = (
            old.heads[row].tolist(),
            old.labels[row].tolist(),
            old.revision_scores[row].tolist(),
        )
        known = {
            (head, self._bases[label]): (head, label, score)
            for head, label, score in zip(*columns, strict=True)
            if head != NONE
        }
        for each, gain in gains:
            key = each.head, self._bases[each.label]
            known[key] = each.head, each.label, known.get(key, (0, 0, 0.0))[2] + gain
        best = sorted(known.values(), key=lambda revision: -revision[2])
        return (best + [(NONE, NONE, 0.0)] * _ALTERNATIVES)[:_ALTERNATIVES]


def trees_of_each(trees: Sequence[Tree], opinions: Opinions) -> list[list[Tree]]:
    """Return the trees of each of the other parsers."""
    return [
        [opinion.on(tree) for opinion, tree in zip(own, trees, strict=True)]
        for own in zip(*opinions, strict=True)
    ]


def _is_allowed(revisions: Revisions, tree: Tree, word: int, head: int) -> bool:
    if revisions in ("none", "all") or head == tree.heads[word - 1]:
        return revisions != "none"
    return head != 0 and (revisions == "any" or word not in ancestors(tree.heads, head))
