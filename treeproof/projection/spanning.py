"""The k best spanning trees of a directed graph, by Camerini, Fratta and Maffioli (1980).

Node 0 is the root. Two nodes may have several arcs between them. A tree is an array that holds the
arc into each of the nodes 1, 2, 3 …
"""

import heapq
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from treeproof.scoring.kernel import kernel, leaf

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

NONE = -1
# Weights are compared as integers of this many bits, so that equal sums are equal.
_PRECISION = 40


class _Arcs(NamedTuple):
    heads: Ints
    dependents: Ints
    weights: Ints


class _Contraction(NamedTuple):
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


class _Part(NamedTuple):
    """Some of the trees: the best is known, and the second best lacks its arc `leaving`."""

    shortfall: int  # The second best's weight, negated.
    age: int
    allowed: Flags
    best: Ints
    leaving: int


def best_trees(heads: Ints, dependents: Ints, weights: Floats, words: int) -> Iterator[Ints]:
    """Yield the trees that have one arc from the root, from the heaviest down."""
    span = float(np.abs(weights).max(initial=0)) or 1.0
    bits = _PRECISION - max(0, words.bit_length() - 10) * 2
    whole = np.rint(weights / span * 2**bits).astype(np.int64)
    # An arc from the root costs more than any tree can gain by a second one.
    whole[heads == 0] -= (words + 1) << (bits + 1)
    arcs = _Arcs(heads, dependents, whole)
    space = _Contraction(
        *np.empty((2, len(heads)), np.int64), *np.empty((7, 2 * words + 2), np.int64)
    )
    parts: list[_Part] = []
    ages = count()

    def best(allowed: Flags) -> Ints | None:
        tree = np.full(words, NONE, np.int64)
        if _contract(arcs, allowed, tree, space)[0] == NONE:
            return None
        _expand(arcs, tree, space)
        return tree if np.count_nonzero(heads[tree] == 0) == 1 else None

    def add_part(allowed: Flags, tree: Ints) -> None:
        _number(arcs, tree, space)
        _, leaving, loss = _contract(arcs, allowed, tree, space)
        if leaving != NONE:
            shortfall = loss - int(whole[tree].sum())
            heapq.heappush(parts, _Part(shortfall, next(ages), allowed, tree, leaving))

    allowed = np.ones(len(heads), np.bool_)
    tree = best(allowed)
    while tree is not None:
        yield tree
        add_part(allowed, tree)
        if not parts:
            return
        part = heapq.heappop(parts)
        with_arc = part.allowed & (dependents != dependents[part.leaving])
        with_arc[part.leaving] = True
        add_part(with_arc, part.best)
        allowed = part.allowed.copy()
        allowed[part.leaving] = False
        tree = best(allowed)


@kernel
def _contract(
    arcs: _Arcs, allowed: Flags, known: Ints, space: _Contraction
) -> tuple[int, int, int]:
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
def _push(space: _Contraction, group: int, arc: int) -> None:
    space.following[arc] = space.first[group]
    space.first[group] = arc


@leaf
def _outermost(space: _Contraction, group: int) -> int:
    while space.outermost[group] != group:
        space.outermost[group] = space.outermost[space.outermost[group]]
        group = space.outermost[group]
    return group


@leaf
def _heaviest(arcs: _Arcs, known: Ints, space: _Contraction, group: int) -> int:
    """Among equals, the arc of the known tree."""
    best = arc = space.first[group]
    while arc != NONE:
        lead = space.reduced[arc] - space.reduced[best]
        if lead > 0 or (lead == 0 and known[arcs.dependents[arc] - 1] == arc):
            best = arc
        arc = space.following[arc]
    return int(best)


@leaf
def _rival(arcs: _Arcs, space: _Contraction, group: int) -> int:
    """The heaviest arc that can replace the chosen one: its head is not below it in the tree."""
    chosen = space.chosen[group]
    top = arcs.dependents[chosen]
    best, arc = NONE, space.first[group]
    while arc != NONE:
        if arc != chosen and (best == NONE or space.reduced[arc] > space.reduced[best]):
            place = space.order[arcs.heads[arc]] - space.order[top]
            if not 0 <= place < space.size[top]:
                best = arc
        arc = space.following[arc]
    return best


@leaf
def _merge_cycle(arcs: _Arcs, space: _Contraction, start: int, merged: int) -> None:
    """Make one group of the cycle through `start`, with the arcs that enter it from outside."""
    member = start
    while space.parent[member] == NONE:
        space.parent[member] = merged
        member = _outermost(space, arcs.heads[space.chosen[member]])
    while member != merged:
        displaced, arc = space.reduced[space.chosen[member]], space.first[member]
        while arc != NONE:
            following, origin = space.following[arc], _outermost(space, arcs.heads[arc])
            if origin != merged and space.parent[origin] != merged:
                space.reduced[arc] -= displaced
                _push(space, merged, arc)
            arc = following
        space.outermost[member] = merged
        member = _outermost(space, arcs.heads[space.chosen[member]])


@kernel
def _expand(arcs: _Arcs, tree: Ints, space: _Contraction) -> None:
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
def _number(arcs: _Arcs, tree: Ints, space: _Contraction) -> None:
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
