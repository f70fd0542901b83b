"""Choosing the likeliest valid tree for each sentence, from the candidate arcs of its words."""

import numpy as np

from treeproof.compute.arrays import Flags, Floats, Ints
from treeproof.compute.kernel import kernel
from treeproof.compute.spanning_trees.eisner import best_projective_tree
from treeproof.compute.spanning_trees.k_best import best_trees
from treeproof.methods.parsing import CandidateArcs
from treeproof.trees.structure import count_nonprojective

# The score of an arc that is not a candidate. A sentence's true scores add up to far less.
_ABSENT = -1e9


def decode(arcs: CandidateArcs, scores: Floats, sentences: Ints, crossing_cost: float) -> Ints:
    """Return the chosen arc of each word. `sentences` has the first word of each, and the end.

    An arc with the score minus infinity is barred. The first arcs of the words must make a tree.
    A crossing arc is chosen only where it gains more than `crossing_cost`, or cannot be avoided.
    """
    chosen, is_done = _greedy(arcs.starts, arcs.heads, scores, sentences)
    for sentence in np.flatnonzero(~is_done).tolist():
        first, end = sentences[sentence : sentence + 2].tolist()
        starts = arcs.starts[first : end + 1]
        own = np.arange(starts[0], starts[-1])
        words = np.arange(1, len(starts)).repeat(starts[1:] - starts[:-1])
        is_allowed = scores[own] > -np.inf
        own, words = own[is_allowed], words[is_allowed]
        heads, weights = arcs.heads[own].astype(np.int64), scores[own].astype(np.float64)
        chosen[first:end] = own[_best(heads, words, weights, crossing_cost)]
    return chosen


def _best(heads: np.ndarray, words: np.ndarray, weights: np.ndarray, cost: float) -> np.ndarray:
    size = int(words[-1])
    trees = best_trees(heads, words, weights, size)
    if not len(trees):
        # The input gives several roots, so the other words hang from those.
        return _best_forest(heads, words, weights)
    free: np.ndarray = trees[0]
    if not (crossing := count_nonprojective(heads[free].tolist())):
        return free
    table, places = np.full((size + 1, size + 1), _ABSENT), np.full((size + 1, size + 1), -1)
    table[words, heads], places[words, heads] = weights, np.arange(len(words))
    projective = places[np.arange(1, size + 1), best_projective_tree(table)]
    gain = weights[free].sum() - weights[projective].sum()
    return free if (projective < 0).any() or gain > cost * crossing else projective


def _best_forest(heads: np.ndarray, words: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Put one more word above the roots, so that there is a tree with a single root."""
    top = int(words[-1]) + 1
    lifted = np.append(np.where(heads == 0, top, heads), 0)
    tree: np.ndarray = best_trees(lifted, np.append(words, top), np.append(weights, 0.0), top)[0]
    return tree[:-1]


@kernel
def _greedy(starts: Ints, heads: Ints, scores: Floats, sentences: Ints) -> tuple[Ints, Flags]:
    """Give each word its best arc, and tell for each sentence if that makes a projective tree."""
    chosen = starts[:-1].copy()
    for word in range(len(chosen)):
        for arc in range(starts[word], starts[word + 1]):
            if scores[arc] > scores[chosen[word]]:
                chosen[word] = arc
    is_done = np.ones(len(sentences) - 1, np.bool_)
    for sentence in range(len(is_done)):
        own = chosen[sentences[sentence] : sentences[sentence + 1]]
        roots = faults = 0
        for word in range(1, len(own) + 1):
            head = heads[own[word - 1]]
            above, steps = head, 0
            while above and steps < len(own):
                above, steps = heads[own[above - 1]], steps + 1
            roots, faults = roots + (head == 0), faults + (above != 0)
            low, high = min(word, head), max(word, head)
            for inner in range(low + 1, high):
                faults += not low <= heads[own[inner - 1]] <= high
        is_done[sentence] = roots == 1 and not faults
    return chosen, is_done


def warm_up() -> None:
    """Decode a tree with a crossing arc, which takes every kernel."""
    arcs = CandidateArcs(
        np.arange(5, dtype=np.int32), np.array([3, 4, 0, 3], np.int32), np.ones(4, np.float32)
    )
    decode(arcs, arcs.chances, np.array([0, 4], np.int32), 1.0)
