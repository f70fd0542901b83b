"""The k best spanning trees of a directed graph, by Camerini, Fratta and Maffioli (1980)."""

import numpy as np

from treeproof.compute.kernel import kernel
from treeproof.compute.spanning_trees.contraction import (
    NONE,
    Arcs,
    Scratch,
    contract,
    expand,
    is_below,
    least_losses,
    number_nodes,
    scratch_for,
)
from treeproof.compute.wide_arrays import Flags, Floats, Ints

# Weights are rounded to integers of this many bits, so that sums are exact and ties are real.
_PRECISION = 40
_LIGHTEST, _HEAVIEST = np.iinfo(np.int64).min, np.iinfo(np.int64).max


def best_trees(heads: Ints, dependents: Ints, weights: Floats, words: int, k: int = 1) -> Ints:
    """Return up to k trees that have one arc from the root, the heaviest first.

    Each tree is a row that holds the arc into each of the words 1, 2, 3 …
    """
    span = float(np.abs(weights).max(initial=0)) or 1.0
    bits = _PRECISION - max(0, words.bit_length() - 10) * 2
    whole = np.rint(weights / span * 2**bits).astype(np.int64)
    # An arc from the root costs more than any tree can gain by a second one.
    whole[heads == 0] -= (words + 1) << (bits + 1)
    arcs = Arcs(heads, dependents, whole)
    if k == 1:
        return _ranked(arcs, words, k)
    kept = _possible_arcs(arcs, words, k)
    return kept[_ranked(Arcs(heads[kept], dependents[kept], whole[kept]), words, k)]


@kernel
def _possible_arcs(arcs: Arcs, words: int, k: int) -> Ints:
    """Return the few arcs that can be in one of the k best trees.

    Changing one arc of the best tree gives other trees, and the k best are no worse than those.
    """
    scratch, tree = scratch_for(len(arcs.heads), words), np.full(words, NONE)
    groups = contract(arcs, np.ones(len(arcs.heads), np.bool_), tree, scratch)[0]
    if groups == NONE:
        return tree[:0]
    at_least = least_losses(scratch, groups)
    expand(arcs, tree, scratch)
    number_nodes(arcs, tree, scratch)
    # The k smallest losses, in order. The first is that of the best tree itself.
    losses = np.full(k, _HEAVIEST)
    losses[0] = 0
    for arc, word in enumerate(arcs.dependents):
        if arc != tree[word - 1] and not is_below(scratch, arcs.heads[arc], word):
            loss, place = arcs.weights[tree[word - 1]] - arcs.weights[arc], k - 1
            while loss < losses[place]:
                losses[place] = max(loss, losses[place - 1])
                place -= 1
    return np.flatnonzero(at_least <= losses[-1])


@kernel
def _ranked(arcs: Arcs, words: int, k: int) -> Ints:
    """Find the k best trees by splitting the set of all trees into parts.

    A part is given by its allowed arcs, and each tree found is the best of one part. The next tree
    is the heaviest of the parts' second best trees. Its part is then split on an arc that it lacks.
    """
    scratch, trees = scratch_for(len(arcs.heads), words), np.full((k, words), NONE)
    allowed = np.ones((k, len(arcs.heads)), np.bool_)
    leaving, runner_up = np.full(k, NONE), np.zeros(k, np.int64)
    part = 0
    for new in range(k):
        if not _find_best(arcs, allowed[new], trees[new], scratch):
            return trees[:new]
        if new + 1 == k:
            break
        for each in (part, new):
            leaving[each], runner_up[each] = _second_best(arcs, allowed[each], trees[each], scratch)
        part = int(runner_up[: new + 1].argmax())
        if leaving[part] == NONE:
            return trees[: new + 1]
        for arc, word in enumerate(arcs.dependents):
            allowed[new + 1, arc] = allowed[part, arc] and arc != leaving[part]
            if word == arcs.dependents[leaving[part]]:
                allowed[part, arc] = arc == leaving[part]
    return trees


@kernel
def _find_best(arcs: Arcs, allowed: Flags, tree: Ints, scratch: Scratch) -> bool:
    """Fill in the tree, and say whether there is one with a single arc from the root."""
    if contract(arcs, allowed, tree, scratch)[0] == NONE:
        return False
    expand(arcs, tree, scratch)
    roots = 0
    for arc in tree:
        roots += arcs.heads[arc] == 0
    return roots == 1


@kernel
def _second_best(arcs: Arcs, allowed: Flags, best: Ints, scratch: Scratch) -> tuple[int, int]:
    """Return an arc of the best tree that the second best lacks, and the second best's weight."""
    number_nodes(arcs, best, scratch)
    _, leaving, loss = contract(arcs, allowed, best, scratch)
    if leaving == NONE:
        return NONE, _LIGHTEST
    weight = -loss
    for arc in best:
        weight += arcs.weights[arc]
    return leaving, weight
