"""Weighted induction: EM selection over the k best trees, and the best tree under new weights."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from treeproof.compute.spanning_trees.k_best import best_trees
from treeproof.compute.wide_arrays import Floats, Ints
from treeproof.projection.hashing import SLOTS, hashes, slots
from treeproof.projection.induction.graph import Graph, candidates
from treeproof.projection.pairs import ROOT_LABEL, UNLABELLED, Parse, Words

ROUNDS = 10
ALPHA = 0.5
_ROOT = "<root>"
# Of two arcs that weigh the same, the shorter wins, whichever way it points.
_PER_WORD = 1e-6
# The most that an unprojected arc weighs, as a share of the heaviest projected arc.
_UNPROJECTED = 1e-3


class Choices(NamedTuple):
    """The types of the arcs that each word has in the k best trees, with one row for each arc."""

    # The words are numbered from 0 without a gap.
    words: Ints
    types: Ints
    # The same types without their labels.
    bare_types: Ints


class Probabilities(NamedTuple):
    of_types: Floats
    of_bare_types: Floats
    least: float


def _bare_types(words: Words, by: str, heads: Ints, dependents: Ints) -> Ints:
    keys = hashes([_ROOT, *(words.tags if by == "tags" else words.lexemes)])
    return slots(keys[heads], keys[dependents])


def _types(graph: Graph, bare_types: Ints) -> Ints:
    return slots(bare_types, hashes(graph.label_names)[graph.labels])


def k_best_arcs(graph: Graph, words: int, k: int) -> Ints:
    """Return the sorted indices of the projected arcs that are in any of the k best trees."""
    # Add arcs of weight 0 between neighbours and from the root, so that a tree always exists.
    each = np.arange(1, words + 1)
    heads = np.concatenate((graph.heads, each * 0, each[1:], each[:-1]))
    dependents = np.concatenate((graph.dependents, each, each[:-1], each[1:]))
    weights = np.zeros(len(heads))
    weights[: len(graph.weights)] = graph.weights
    weights -= _PER_WORD * _lengths(heads, dependents)
    is_used = np.zeros(len(heads), np.bool_)
    is_used[best_trees(heads, dependents, weights, words, k)] = True
    return np.flatnonzero(is_used[: len(graph.weights)])


def choices(sentences: Iterable[tuple[Words, Graph]], k: int, by: str) -> Choices:
    columns = [np.zeros((3, 0), np.int64)]
    before = 0
    for words, graph in sentences:
        arcs = k_best_arcs(graph, len(words), k)
        best = graph.only(arcs)
        bare_types = _bare_types(words, by, best.heads, best.dependents)
        columns.append(np.array([before + best.dependents, _types(best, bare_types), bare_types]))
        before += len(words)
    numbers, types, bare_types = np.concatenate(columns, axis=1)
    return Choices(np.unique(numbers, return_inverse=True)[1], types, bare_types)


def select(corpus: Callable[[], Iterable[Choices]], rounds: int = ROUNDS) -> Probabilities:
    """Dębowski's EM selection. `corpus` is read once in each round.

    Each word shares one count among its arcs, in proportion to their types' probabilities.
    """
    of_types = of_bare_types = np.ones(SLOTS)
    for _ in range(rounds):
        counts, bare_counts = np.zeros((2, SLOTS))
        for part in corpus():
            chances = of_types[part.types]
            shares = chances / np.bincount(part.words, chances)[part.words]
            np.add.at(counts, part.types, shares)
            np.add.at(bare_counts, part.bare_types, shares)
        total = counts.sum() or 1.0
        of_types, of_bare_types = counts / total, bare_counts / total
    return Probabilities(of_types, of_bare_types, float(of_types[of_types > 0].min(initial=1)))


def reweighted(graph: Graph, words: Words, probabilities: Probabilities, by: str) -> Floats:
    """Weigh each arc as √s·p, or as √s·min(p)·α if its type is in none of the k best trees."""
    bare_types = _bare_types(words, by, graph.heads, graph.dependents)
    chances = probabilities.of_types[_types(graph, bare_types)]
    return np.sqrt(graph.weights) * np.where(chances > 0, chances, probabilities.least * ALPHA)


def final_tree(graph: Graph, words: Words, probabilities: Probabilities | None, by: str) -> Parse:
    """Return the best tree. Where no projected arc fits, the types' probabilities decide."""
    spare_heads, spare_dependents = candidates(len(words))
    spare = 1 / (1 + _lengths(spare_heads, spare_dependents))
    if probabilities is None:
        weights = graph.weights - _PER_WORD * _lengths(graph.heads, graph.dependents)
    else:
        weights = reweighted(graph, words, probabilities, by)
        weights *= 1 - _PER_WORD * _lengths(graph.heads, graph.dependents)
        bare_types = _bare_types(words, by, spare_heads, spare_dependents)
        spare *= probabilities.of_bare_types[bare_types] + _PER_WORD
    heads = np.concatenate((graph.heads, spare_heads))
    dependents = np.concatenate((graph.dependents, spare_dependents))
    weights = np.concatenate((weights, spare * _UNPROJECTED * weights.max(initial=_PER_WORD)))
    [tree] = best_trees(heads, dependents, weights, len(words))
    return Parse(heads[tree].tolist(), _labels(graph, tree.tolist(), heads[tree].tolist()))


def _labels(graph: Graph, arcs: Sequence[int], heads: Sequence[int]) -> list[str]:
    labels, names = graph.labels, graph.label_names
    return [
        names[labels[arc]] if arc < len(labels) else UNLABELLED if head else ROOT_LABEL
        for arc, head in zip(arcs, heads, strict=True)
    ]


def _lengths(heads: Ints, dependents: Ints) -> Ints:
    return np.where(heads > 0, np.abs(heads - dependents), 0)
