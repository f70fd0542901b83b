"""Finding the best spanning tree by contracting cycles.

The same sweep finds the arc in which the second best tree differs. Node 0 is the root. Two nodes
may have several arcs between them. A tree is an array that holds the arc into each of the nodes 1,
2, 3 …
"""

from typing import NamedTuple

import numpy as np

from treeproof.compute.kernel import kernel, leaf
from treeproof.compute.wide_arrays import Flags, Ints

NONE = -1


class Arcs(NamedTuple):
    heads: Ints
    dependents: Ints
    weights: Ints


class Scratch(NamedTuple):
    """The arrays that the algorithm works in. A group is a node, or a contracted cycle."""

    # For each arc: the next arc into the same group, and its weight minus the weights of the arcs
    # that it would displace.
    following: Ints
    reduced: Ints
    # For each group: the first arc of its list, its chosen arc, the group that it was merged into,
    # a shortcut to its outermost group, and the node whose walk has reached it.
    first: Ints
    chosen: Ints
    parent: Ints
    outermost: Ints
    path: Ints
    # For each node: its position in a preorder walk of the known tree, and the size of its subtree.
    order: Ints
    size: Ints


@kernel
def scratch_for(arcs: int, words: int) -> Scratch:
    by_arc, rows = np.empty((2, arcs), np.int64), np.empty((7, 2 * words + 2), np.int64)
    return Scratch(
        by_arc[0], by_arc[1], rows[0], rows[1], rows[2], rows[3], rows[4], rows[5], rows[6]
    )


@kernel
def contract(arcs: Arcs, allowed: Flags, known: Ints, scratch: Scratch) -> tuple[int, int, int]:
    """Give each group its heaviest arc, and contract the cycles that this makes.

    Return the number of groups, or NONE if there is no tree. If the best tree is `known`, also
    return the arc of it that the second best tree lacks, and how much lighter that tree is.
    """
    groups = len(known) + 1
    for group in range(len(scratch.first)):
        scratch.first[group] = scratch.chosen[group] = scratch.parent[group] = NONE
        scratch.outermost[group] = group
        scratch.path[group] = NONE if group else 0
    for arc in range(len(allowed) - 1, -1, -1):
        if allowed[arc]:
            scratch.reduced[arc] = arcs.weights[arc]
            _push(scratch, arcs.dependents[arc], arc)

    leaving, least_loss = NONE, 0
    for start in range(1, len(known) + 1):
        group = _outermost(scratch, start)
        while scratch.path[group] == NONE:
            arc = _heaviest(arcs, known, scratch, group)
            if arc == NONE:
                return NONE, NONE, 0
            scratch.chosen[group], scratch.path[group] = arc, start
            if known[arcs.dependents[arc] - 1] == arc:
                replacement = _best_replacement(arcs, scratch, group)
                loss = scratch.reduced[arc] - scratch.reduced[replacement]
                if replacement != NONE and (leaving == NONE or loss < least_loss):
                    leaving, least_loss = arc, loss
            group = _outermost(scratch, arcs.heads[arc])
            if scratch.path[group] == start:
                _merge_cycle(arcs, scratch, group, groups)
                group, groups = groups, groups + 1
    return groups, leaving, least_loss


@leaf
def _push(scratch: Scratch, group: int, arc: int) -> None:
    scratch.following[arc] = scratch.first[group]
    scratch.first[group] = arc


@leaf
def _outermost(scratch: Scratch, group: int) -> int:
    while scratch.outermost[group] != group:
        scratch.outermost[group] = scratch.outermost[scratch.outermost[group]]
        group = scratch.outermost[group]
    return group


@leaf
def _heaviest(arcs: Arcs, known: Ints, scratch: Scratch, group: int) -> int:
    """Return the heaviest arc into the group. In a tie, prefer the arc of the known tree."""
    best = arc = scratch.first[group]
    while arc != NONE:
        lead = scratch.reduced[arc] - scratch.reduced[best]
        if lead > 0 or (lead == 0 and known[arcs.dependents[arc] - 1] == arc):
            best = arc
        arc = scratch.following[arc]
    return int(best)


@leaf
def _best_replacement(arcs: Arcs, scratch: Scratch, group: int) -> int:
    """Return the heaviest arc that can replace the chosen one without closing a cycle."""
    chosen = scratch.chosen[group]
    top = arcs.dependents[chosen]
    best, arc = NONE, scratch.first[group]
    while arc != NONE:
        if arc != chosen and (best == NONE or scratch.reduced[arc] > scratch.reduced[best]):
            best = best if is_below(scratch, arcs.heads[arc], top) else arc
        arc = scratch.following[arc]
    return best


@leaf
def _merge_cycle(arcs: Arcs, scratch: Scratch, start: int, merged: int) -> None:
    """Make one group of the cycle through `start`, with the arcs that enter it from outside."""
    member = start
    while scratch.parent[member] == NONE:
        scratch.parent[member] = merged
        member = _outermost(scratch, arcs.heads[scratch.chosen[member]])
    while member != merged:
        displaced, arc = scratch.reduced[scratch.chosen[member]], scratch.first[member]
        while arc != NONE:
            following, origin = scratch.following[arc], _outermost(scratch, arcs.heads[arc])
            scratch.reduced[arc] -= displaced
            if origin != merged and scratch.parent[origin] != merged:
                _push(scratch, merged, arc)
            arc = following
        scratch.outermost[member] = merged
        member = _outermost(scratch, arcs.heads[scratch.chosen[member]])


@kernel
def least_losses(scratch: Scratch, groups: int) -> Ints:
    """After `contract`, return for each arc the least weight that a tree loses by having it."""
    losses = -scratch.reduced
    for group in range(1, groups):
        arc = scratch.first[group] if scratch.parent[group] == NONE else NONE
        while arc != NONE:
            losses[arc] += scratch.reduced[scratch.chosen[group]]
            arc = scratch.following[arc]
    return losses


@kernel
def expand(arcs: Arcs, tree: Ints, scratch: Scratch) -> None:
    """Undo the contractions: an arc into a cycle displaces the arcs of the groups it enters."""
    for group in range(len(scratch.chosen) - 1, 0, -1):
        arc = scratch.chosen[group]
        if arc != NONE:
            inner = arcs.dependents[arc]
            tree[inner - 1] = arc
            while inner != group:
                scratch.chosen[inner] = NONE
                inner = scratch.parent[inner]


@kernel
def number_nodes(arcs: Arcs, tree: Ints, scratch: Scratch) -> None:
    """Number the nodes so that those below a node follow it at once."""
    first_child, next_sibling = scratch.first, scratch.path
    for node in range(len(tree) + 1):
        first_child[node] = NONE
    for node in range(1, len(tree) + 1):
        head = arcs.heads[tree[node - 1]]
        next_sibling[node], first_child[head] = first_child[head], node
    node = scratch.order[0] = 0
    seen = 1
    while node or first_child[0] != NONE:
        child = first_child[node]
        if child != NONE:
            first_child[node], scratch.order[child] = next_sibling[child], seen
            node, seen = child, seen + 1
        else:
            scratch.size[node] = seen - scratch.order[node]
            node = arcs.heads[tree[node - 1]]


@leaf
def is_below(scratch: Scratch, node: int, top: int) -> bool:
    """Tell whether `node` is in the subtree of `top`, in the tree that was last numbered."""
    return bool(0 <= scratch.order[node] - scratch.order[top] < scratch.size[top])
