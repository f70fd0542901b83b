"""What surrounds a candidate arc, in the sentence and in the rest of the given tree.

The word's own arc is hidden: nothing here may tell which of its candidates is the given one.
"""

from typing import NamedTuple

import numpy as np

from treeproof.scoring.contrast.arcs import Arcs, distance_class
from treeproof.scoring.contrast.arrays import Ints, Keys
from treeproof.scoring.contrast.loops import vectorized
from treeproof.scoring.contrast.words import Words

NOBODY = -1
_MANY = 3  # Counts stop here.
_LOOKBACK = 30  # For the root, "between" means this many words before the word.
_WIDEST_GAP = 6
_LABEL_BITS, _PRIME = 61, 2**31 - 1  # A set of labels is a mask of bits, folded by a prime.


class Neighbours(NamedTuple):
    """Rows that a word's place in the sentence picks out."""

    word: Ints
    previous: Ints
    next: Ints


class Relatives(NamedTuple):
    """Rows that an arc picks out, or NOBODY."""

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
    size: Ints  # The length of the word's subtree, in bits.
    gap: Ints  # From the head to that subtree.
    crossings: Ints
    cycle: Ints  # 1 if the head is in the word's subtree.


class _Family(NamedTuple):
    """The given trees, by row."""

    roots: Ints
    ends: Ints
    heads: Ints
    eldest: Ints  # The leftmost dependent.
    youngest: Ints  # The rightmost.
    younger: Ints  # The next dependent of the same head.
    left: Ints  # The first row of the subtree.
    right: Ints  # Its last row.


def neighbours(words: Words, rows: Ints) -> Neighbours:
    return Neighbours(rows, *_adjacent(words, rows))


def surroundings(words: Words, arcs: Arcs, predicate: int) -> tuple[Relatives, Measures]:
    """Describe every arc. `predicate` is the key of the commonest tag under the root."""
    family = _Family(words.roots(), words.ends(), words.heads, *_blank(5, len(words.heads)))
    _link(family)
    count = len(arcs.words)
    relatives = Relatives(*_blank(len(Relatives._fields), count))
    measures = Measures(*_blank(len(Measures._fields), count))
    puncts = words.column("punct")
    _measure_between(arcs, family, words.column("tag"), puncts, predicate, measures)
    _find_kin(arcs, family, words.column("label"), puncts, relatives, measures)
    _find_conflicts(arcs, family, measures)

    word, head = arcs.words, arcs.heads
    left, right = family.left[word], family.right[word]
    at_root = head == family.roots[word]
    gap = np.where(head < word, left - head, head - right).clip(0, _WIDEST_GAP)
    head_previous, head_next = _adjacent(words, head)
    return (
        relatives._replace(
            head=head,
            head_previous=head_previous,
            head_next=head_next,
            grandparent=words.heads[head],
            first=family.eldest[word],
            last=family.youngest[word],
            edge=left,
            before=left - 1,
            after=_adjacent(words, right)[1],
        ),
        measures._replace(
            side=np.where(at_root, np.int32(2), head < word),
            size=np.frexp(right - left)[1],
            gap=np.where(at_root, np.int32(NOBODY), gap),
        ),
    )


def _blank(columns: int, rows: int) -> Ints:
    return np.full((columns, rows), NOBODY, np.int32)


def _adjacent(words: Words, rows: Ints) -> tuple[Ints, Ints]:
    nobody = np.int32(NOBODY)
    return (
        np.where(rows > words.roots()[rows], rows - 1, nobody),
        np.where(rows + 1 < words.ends()[rows], rows + 1, nobody),
    )


@vectorized
def _link(family: _Family) -> None:
    for row in range(len(family.heads)):
        _claim(family.left, family.heads, row)
    for row in range(len(family.heads) - 1, -1, -1):
        _claim(family.right, family.heads, row)
        head = family.heads[row]
        if head != row:
            family.younger[row] = family.eldest[head]
            family.eldest[head] = row
            family.youngest[head] = max(family.youngest[head], row)


@vectorized
def _claim(edges: Ints, heads: Ints, row: int) -> None:
    """Make `row` the edge of its own subtree and of its ancestors', where they have none yet."""
    above = row
    while edges[above] == NOBODY:
        edges[above] = row
        above = heads[above]


@vectorized
def _measure_between(
    arcs: Arcs, family: _Family, tags: Keys, puncts: Keys, predicate: int, out: Measures
) -> None:
    for arc in range(len(arcs.words)):
        word, head = arcs.words[arc], arcs.heads[arc]
        low, high = min(word, head), max(word, head)
        if head == family.roots[word]:
            low = max(low, word - _LOOKBACK)
        marks = twins = rivals = predicates = 0
        for row in range(low + 1, high):
            marks += puncts[row] == 1
            twins += tags[row] == tags[word]
            rivals += tags[row] == tags[head]
            predicates += tags[row] == predicate
        out.distance[arc] = distance_class(word, head, family.roots[word])
        out.puncts[arc] = min(marks, _MANY)
        out.twins[arc] = min(twins, _MANY)
        out.rivals[arc] = min(rivals, _MANY)
        out.predicates[arc] = min(predicates, _MANY)


@vectorized
def _find_kin(
    arcs: Arcs, family: _Family, labels: Keys, puncts: Keys, rows: Relatives, out: Measures
) -> None:
    for arc in range(len(arcs.words)):
        word, head = arcs.words[arc], arcs.heads[arc]
        rows.marker[arc], out.children[arc] = _dependents(family, labels, puncts, word, word)
        rows.head_marker[arc], out.siblings[arc] = _dependents(family, labels, puncts, head, word)
        earlier, later = NOBODY, family.eldest[head]
        while later != NOBODY and later <= word:
            earlier = later if later < word else earlier
            later = family.younger[later]
        inner, rows.outer[arc] = (earlier, later) if head < word else (later, earlier)
        if min(word, head) < inner < max(word, head):
            rows.inner[arc] = inner


@vectorized
def _dependents(
    family: _Family, labels: Keys, puncts: Keys, head: int, hidden: int
) -> tuple[int, int]:
    """Return a head's marker and the set of labels under it, leaving out punctuation."""
    marker, seen = NOBODY, 0
    child = family.eldest[head]
    while child != NOBODY:
        if child != hidden and not puncts[child]:
            seen |= 1 << (labels[child] % _LABEL_BITS)
            if marker == NOBODY and child < head:
                marker = child
        child = family.younger[child]
    return marker, seen % _PRIME


@vectorized
def _find_conflicts(arcs: Arcs, family: _Family, out: Measures) -> None:
    for arc in range(len(arcs.words)):
        word, head = arcs.words[arc], arcs.heads[arc]
        root = family.roots[word]
        low, high = min(word, head) - root, max(word, head) - root
        heads = family.heads[root : family.ends[word]]
        crossings = 0
        for row in range(len(heads)):
            first, last = min(row, heads[row] - root), max(row, heads[row] - root)
            crosses = (first < low) & (low < last) & (last < high)
            crosses |= (low < first) & (first < high) & (high < last)
            crossings += crosses
        out.crossings[arc] = min(crossings, 2)
        # The climb is counted, so that it ends even on a tree that breaks the rules.
        above, steps = head, len(heads)
        while steps and above != word and above != root:
            above, steps = family.heads[above], steps - 1
        out.cycle[arc] = above == word
