"""The best spanning tree by contracting cycles, and in the same sweep the way to the second best.

Node 0 is the root. Two nodes may have several arcs between them. A tree is an array that holds the
arc into each of the nodes 1, 2, 3 …
"""

from typing import NamedTuple

import numpy as np

from treeproof.compute.kernel import kernel, leaf
from treeproof.projection.arrays import Flags, Ints

NONE = -1


class Arcs(NamedTuple):
    heads: Ints
    dependents: Ints
    weights: Ints


class Space(NamedTuple):
    """Working space. A group is a node, or a cycle of groups that was contracted."""

    # By arc: the next one in its group's list, and its weight less those that it would displace.
    following: Ints
    reduced: Ints
    # By group:
    first: Ints
    chosen: Ints
    parent: Ints
    outermost: Ints
    path: Ints
    # By node: where it stands in a walk of the known tree, and how many nodes it dominates.
    order: Ints
    size: Ints


@kernel
def space_for(arcs: int, words: int) -> Space:
    by_arc, rows = np.empty((2, arcs), np.int64), np.empty((7, 2 * words + 2), np.int64)
    return Space(
        by_arc[0], by_arc[1], rows[0], rows[1], rows[2], rows[3], rows[4], rows[5], rows[6]
    )


@kernel
def contract(arcs: Arcs, allowed: Flags, known: Ints, space: Space) -> tuple[int, int, int]:
    """Give each group its heaviest arc, and contract the cycles that this makes.

    Return the number of groups, or NONE if there is no tree. Where the best tree is `known`, also
    return the arc of it that the second best lacks, and how much lighter that one is.
    """
    groups = len(known) + 1
    for group in range(len(space.first)):
        space.first[group] = space.chosen[group] = space.parent[group] = NONE
        space.outermost[group] = group
        space.path[group] = NONE if group else 0
    for arc in range(len(allowed) - 1, -1, -1):
        if allowed[arc]:
            space.reduced[arc] = arcs.weights[arc]
            _push(space, arcs.dependents[arc], arc)

    leaving, least_loss = NONE, 0
    for start in range(1, len(known) + 1):
        group = _outermost(space, start)
        while space.path[group] == NONE:
            arc = _heaviest(arcs, known, space, group)
            if arc == NONE:
                return NONE, NONE, 0
            space.chosen[group], space.path[group] = arc, start
            if known[arcs.dependents[arc] - 1] == arc:
                rival = _rival(arcs, space, group)
                loss = space.reduced[arc] - space.reduced[rival]
                if rival != NONE and (leaving == NONE or loss < least_loss):
                    leaving, least_loss = arc, loss
            group = _outermost(space, arcs.heads[arc])
            if space.path[group] == start:
                _merge_cycle(arcs, space, group, groups)
                group, groups = groups, groups + 1
    return groups, leaving, least_loss


@leaf
def _push(space: Space, group: int, arc: int) -> None:
    space.following[arc] = space.first[group]
    space.first[group] = arc


@leaf
def _outermost(space: Space, group: int) -> int:
    while space.outermost[group] != group:
        space.outermost[group] = space.outermost[space.outermost[group]]
        group = space.outermost[group]
    return group


@leaf
def _heaviest(arcs: Arcs, known: Ints, space: Space, group: int) -> int:
    """Among equals, the arc of the known tree."""
    best = arc = space.first[group]
    while arc != NONE:
        lead = space.reduced[arc] - space.reduced[best]
        if lead > 0 or (lead == 0 and known[arcs.dependents[arc] - 1] == arc):
            best = arc
        arc = space.following[arc]
    return int(best)


@leaf
def _rival(arcs: Arcs, space: Space, group: int) -> int:
    """The heaviest arc that can replace the chosen one: its head is not below it in the tree."""
    chosen = space.chosen[group]
    top = arcs.dependents[chosen]
    best, arc = NONE, space.first[group]
    while arc != NONE:
        if arc != chosen and (best == NONE or space.reduced[arc] > space.reduced[best]):
            best = best if is_below(space, arcs.heads[arc], top) else arc
        arc = space.following[arc]
    return best


@leaf
def _merge_cycle(arcs: Arcs, space: Space, start: int, merged: int) -> None:
    """Make one group of the cycle through `start`, with the arcs that enter it from outside."""
    member = start
    while space.parent[member] == NONE:
        space.parent[member] = merged
        member = _outermost(space, arcs.heads[space.chosen[member]])
    while member != merged:
        displaced, arc = space.reduced[space.chosen[member]], space.first[member]
        while arc != NONE:
            following, origin = space.following[arc], _outermost(space, arcs.heads[arc])
            space.reduced[arc] -= displaced
            if origin != merged and space.parent[origin] != merged:
                _push(space, merged, arc)
            arc = following
        space.outermost[member] = merged
        member = _outermost(space, arcs.heads[space.chosen[member]])


@kernel
def least_losses(space: Space, groups: int) -> Ints:
    """After a contraction: for each arc, the least by which a tree with it trails the best."""
    losses = -space.reduced
    for group in range(1, groups):
        arc = space.first[group] if space.parent[group] == NONE else NONE
        while arc != NONE:
            losses[arc] += space.reduced[space.chosen[group]]
            arc = space.following[arc]
    return losses


@kernel
def expand(arcs: Arcs, tree: Ints, space: Space) -> None:
    """Undo the contractions: an arc into a cycle displaces the arcs of the groups it enters."""
    for group in range(len(space.chosen) - 1, 0, -1):
        arc = space.chosen[group]
        if arc != NONE:
            inner = arcs.dependents[arc]
            tree[inner - 1] = arc
            while inner != group:
                space.chosen[inner] = NONE
                inner = space.parent[inner]


@kernel
def number(arcs: Arcs, tree: Ints, space: Space) -> None:
    """Number the nodes so that those below a node follow it at once."""
    first_child, next_sibling = space.first, space.path
    for node in range(len(tree) + 1):
        first_child[node] = NONE
    for node in range(1, len(tree) + 1):
        head = arcs.heads[tree[node - 1]]
        next_sibling[node], first_child[head] = first_child[head], node
    node = space.order[0] = 0
    seen = 1
    while node or first_child[0] != NONE:
        child = first_child[node]
        if child != NONE:
            first_child[node], space.order[child] = next_sibling[child], seen
            node, seen = child, seen + 1
        else:
            space.size[node] = seen - space.order[node]
            node = arcs.heads[tree[node - 1]]


@leaf
def is_below(space: Space, node: int, top: int) -> bool:
    """In the tree that was last numbered."""
    return bool(0 <= space.order[node] - space.order[top] < space.size[top])
