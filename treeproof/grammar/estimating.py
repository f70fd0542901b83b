"""Estimating a parser with one of a grammar's models, from the start of its output."""

from collections.abc import Sequence

from treeproof.grammar.version import GrammarVersion
from treeproof.methods.estimate import SLOW_WORDS, Estimate, first_trees
from treeproof.methods.estimation import estimate
from treeproof.methods.method import Method, Model
from treeproof.trees.tree import Opinions, Tree


def estimate_with(
    grammar: GrammarVersion, method: Method[Model], trees: Sequence[Tree], opinions: Opinions
) -> Estimate | None:
    """Return None if there are too few words, or the grammar is too old."""
    model, false_alarms = grammar.part(method), grammar.false_alarms(method)
    if not (model and false_alarms):
        return None
    first = first_trees(trees)
    step = sum(map(len, first)) // SLOW_WORDS + 1 if method.is_slow else 1
    return estimate(model, false_alarms, first[::step], opinions[: len(first) : step])
