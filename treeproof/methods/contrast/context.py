"""What surrounds a candidate arc, in the sentence and in the rest of the given tree.

The word's own arc is hidden: nothing here may tell which of its candidates is the given one.
"""

from typing import NamedTuple

import numpy as np

from treeproof.compute.arrays import Ints, Keys
from treeproof.compute.kernel import step, vectorized
from treeproof.methods.contrast.arcs import Arcs, distance_class
from treeproof.methods.contrast.words import Words

NOBODY = -1
_MANY = 3  # Counts stop here.
_LOOKBACK = 30  # For the root, "between" means this many words before the word.
_WIDEST_GAP = 6
_LABEL_BITS, _PRIME = 61, 2**31 - 1  # A set of labels is a mask of bits, folded by a prime.


class Roles(NamedTuple):
    """For each arc, the row of the word that has each role, or NOBODY."""

    word: Ints
    previous: Ints
    next: Ints
    head: Ints
    head_previous: Ints
    head_next: Ints
    grandparent: Ints
    marker: Ints  # The word's first dependent, if on its left: a preposition or a conjunction.
    head_marker: Ints
    first: Ints  # The word's outermost dependents, punctuation included.
    last: Ints
    inner: Ints  # The nearest sibling on the way to the head.
    outer: Ints  # The nearest sibling on the word's other side.
    edge: Ints  # The first word of the word's subtree.
    before: Ints  # The words just outside that subtree.
    after: Ints


class Measures(NamedTuple):
    """Small numbers that describe an arc."""

    side: Ints  # 0 for a head on the right, 1 on the left, 2 for the root.
    distance: Ints
    puncts: Ints  # How many of the words between are punctuation,
    twins: Ints  # have the word's tag,
    rivals: Ints  # have the head's tag,
    predicates: Ints  # or have the tag that is commonest under the root.
    children: Ints  # The set of labels under the word.
    siblings: Ints  # The set of the other labels under the head.
    size: Ints  # The span of the word's subtree, as a number of bits.
    gap: Ints  # From the head to that subtree.
    crossings: Ints
    cycle: Ints  # 1 if the head is in the word's subtree.


class _Trees(NamedTuple):
    """The given trees, by row."""

    roots: Ints
    ends: Ints
    heads: Ints
    first_child: Ints  # The leftmost dependent.
    last_child: Ints  # The rightmost.
    next_sibling: Ints  # The next dependent of the same head.
    left: Ints  # The first row of the subtree.
    right: Ints  # Its last row.


def surroundings(words: Words, arcs: Arcs, predicate: int) -> tuple[Ints, Ints]:
    """Return the Roles and the Measures of every arc, each as one matrix.

    `predicate` is the key of the commonest tag under the root.
    """
    trees = _Trees(words.roots, words.ends, words.heads, *_blank(5, len(words.heads)))
    _link(trees)
    by_role = _blank(len(Roles._fields), len(arcs.words))
    by_measure = _blank(len(Measures._fields), len(arcs.words))
    roles, measures, puncts = Roles(*by_role), Measures(*by_measure), words.column("punct")
    _locate(arcs, trees, roles, measures)
    _measure_between(arcs, trees, words.column("tag"), puncts, predicate, measures)
    _find_kin(arcs, trees, words.column("label"), puncts, roles, measures)
    _find_conflicts(arcs, trees, measures)
    return by_role, by_measure


def _blank(columns: int, rows: int) -> Ints:
    return np.full((columns, rows), NOBODY, np.int32)


@vectorized
def _link(trees: _Trees) -> None:
    for row in range(len(trees.heads)):
        _mark_edge(trees.left, trees.heads, row)
    for row in range(len(trees.heads) - 1, -1, -1):
        _mark_edge(trees.right, trees.heads, row)
        head = trees.heads[row]
        if head != row:
            trees.next_sibling[row] = trees.first_child[head]
            trees.first_child[head] = row
            trees.last_child[head] = max(trees.last_child[head], row)


@step
def _mark_edge(edges: Ints, heads: Ints, row: int) -> None:
    """Make `row` the edge of its own subtree and of its ancestors', where they have none yet."""
    above = row
    while edges[above] == NOBODY:
        edges[above] = row
        above = heads[above]


@vectorized
def _locate(arcs: Arcs, trees: _Trees, roles: Roles, out: Measures) -> None:
    for arc in range(len(arcs.words)):
        word, head = arcs.words[arc], arcs.heads[arc]
        root, last = trees.roots[word], trees.ends[word] - 1
        left, right = trees.left[word], trees.right[word]
        roles.word[arc], roles.head[arc] = word, head
        roles.previous[arc] = word - 1
        roles.next[arc] = word + 1 if word < last else NOBODY
        roles.head_previous[arc] = head - 1 if head > root else NOBODY
        roles.head_next[arc] = head + 1 if head < last else NOBODY
        roles.grandparent[arc] = trees.heads[head]
        roles.first[arc], roles.last[arc] = trees.first_child[word], trees.last_child[word]
        roles.edge[arc], roles.before[arc] = left, left - 1
        roles.after[arc] = right + 1 if right < last else NOBODY
        out.side[arc] = 2 if head == root else int(head < word)
        out.distance[arc] = distance_class(word, head, root)
        gap = left - head if head < word else head - right
        out.gap[arc] = NOBODY if head == root else min(max(gap, 0), _WIDEST_GAP)
        out.size[arc] = 0
        while (right - left) >> out.size[arc]:
            out.size[arc] += 1


@vectorized
def _measure_between(
    arcs: Arcs, trees: _Trees, tags: Keys, puncts: Keys, predicate: int, out: Measures
) -> None:
    for arc in range(len(arcs.words)):
        word, head = arcs.words[arc], arcs.heads[arc]
        low, high = min(word, head), max(word, head)
        if head == trees.roots[word]:
            low = max(low, word - _LOOKBACK)
        marks = twins = rivals = predicates = 0
        for row in range(low + 1, high):
            marks += puncts[row] == 1
            twins += tags[row] == tags[word]
            rivals += tags[row] == tags[head]
            predicates += tags[row] == predicate
        out.puncts[arc] = min(marks, _MANY)
        out.twins[arc] = min(twins, _MANY)
        out.rivals[arc] = min(rivals, _MANY)
        out.predicates[arc] = min(predicates, _MANY)


@vectorized
def _find_kin(
    arcs: Arcs, trees: _Trees, labels: Keys, puncts: Keys, roles: Roles, out: Measures
) -> None:
    for arc in range(len(arcs.words)):
        word, head = arcs.words[arc], arcs.heads[arc]
        roles.marker[arc], out.children[arc] = _dependents(trees, labels, puncts, word, word)
        roles.head_marker[arc], out.siblings[arc] = _dependents(trees, labels, puncts, head, word)
        earlier, later = NOBODY, trees.first_child[head]
        while later != NOBODY and later <= word:
            earlier = later if later < word else earlier
            later = trees.next_sibling[later]
        inner, roles.outer[arc] = (earlier, later) if head < word else (later, earlier)
        if min(word, head) < inner < max(word, head):
            roles.inner[arc] = inner


@step
def _dependents(
    trees: _Trees, labels: Keys, puncts: Keys, head: int, hidden: int
) -> tuple[int, int]:
    """Return a head's marker and the set of labels under it, leaving out punctuation."""
    marker, seen = NOBODY, 0
    child = trees.first_child[head]
    while child != NOBODY:
        if child != hidden and not puncts[child]:
            seen |= 1 << (labels[child] % _LABEL_BITS)
            if marker == NOBODY and child < head:
                marker = child
        child = trees.next_sibling[child]
    return marker, seen % _PRIME


@vectorized
def _find_conflicts(arcs: Arcs, trees: _Trees, out: Measures) -> None:
    for arc in range(len(arcs.words)):
        word, head = arcs.words[arc], arcs.heads[arc]
        root = trees.roots[word]
        low, high = min(word, head) - root, max(word, head) - root
        heads = trees.heads[root : trees.ends[word]]
        crossings = 0
        for row in range(len(heads)):
            first, last = min(row, heads[row] - root), max(row, heads[row] - root)
            crosses = (first < low) & (low < last) & (last < high)
            crosses |= (low < first) & (first < high) & (high < last)
            crossings += crosses
        out.crossings[arc] = min(crossings, 2)
        # The number of steps is bounded, so that the loop ends even if the heads have a cycle.
        above, steps = head, len(heads)
        while steps and above != word and above != root:
            above, steps = trees.heads[above], steps - 1
        out.cycle[arc] = above == word
