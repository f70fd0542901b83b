"""The first pass: score every head within reach of a word, and keep the likeliest few."""

from typing import NamedTuple

import numpy as np

from treeproof.compute.arrays import Floats, Ints
from treeproof.compute.kernel import step, vectorized
from treeproof.methods.contrast.arithmetic import ONE, ZERO, softmax
from treeproof.methods.contrast.words import Words

DISTANCES = 32  # Room for the classes of `distance_class`.
_BANDS = np.searchsorted([1, 2, 3, 4, 5, 6, 7, 9, 11, 14, 18, 24, 32, 48], np.arange(50)) + 1
_NEGLIGIBLE = np.float32(1e-4)  # A smaller gradient is not worth backpropagating.


class Arcs(NamedTuple):
    """Candidate arcs, word by word. A word's first candidate has its given head."""

    starts: Ints  # The first arc of each word, and the end.
    words: Ints  # The row of each arc's word.
    heads: Ints  # The row of each arc's head.
    chances: Floats  # The first pass's probability of the head.

    @property
    def given(self) -> Ints:
        return self.starts[:-1]

    def take(self, starts: Ints, kept: Ints) -> "Arcs":
        return Arcs(starts, self.words[kept], self.heads[kept], self.chances[kept])


class Pointer(NamedTuple):
    """An arc's score is `wants[word] @ offers[head] + distances[word, its distance class]`."""

    wants: Floats
    offers: Floats
    distances: Floats


def within_reach(words: Words, reach: int) -> Arcs:
    """List each head within reach, the root and the given head. Their chances are left unset."""
    rows, lengths = words.rows, words.lengths.astype(np.int64)
    room = (lengths - 1) @ np.minimum(lengths - 1, 2 * reach + 2)
    starts, heads = np.zeros(len(rows) + 1, np.int32), np.empty(room, np.int32)
    _list_heads(rows, words.heads, words.roots, words.ends, reach, starts, heads)
    count = starts[-1]
    return Arcs(starts, rows.repeat(np.diff(starts)), heads[:count], np.empty(count, np.float32))


def weigh(words: Words, pointer: Pointer, reach: int) -> Arcs:
    """Return the arcs that are `within_reach`, each with the probability of its head."""
    arcs = within_reach(words, reach)
    _weigh(arcs, words.roots, pointer)
    return arcs


def add_gradient(words: Words, arcs: Arcs, pointer: Pointer, gradient: Pointer) -> None:
    """Add the gradient of the given heads' negative log-likelihood under `weigh`."""
    slopes = arcs.chances.copy()
    slopes[arcs.given] -= 1
    _add_gradient(arcs, slopes, words.roots, pointer, gradient)


def shortlist(arcs: Arcs, rivals: int, least: float) -> Arcs:
    """Keep each word's given head, and its likeliest rivals that have at least this chance."""
    return arcs.take(*shortlisted(arcs, rivals, least))


def shortlisted(arcs: Arcs, rivals: int, least: float) -> tuple[Ints, Ints]:
    """Return where each word starts on the shortlist, and the positions of the arcs on it."""
    starts = np.zeros_like(arcs.starts)
    kept = np.empty(len(arcs.given) * (rivals + 1) + 1, np.int32)
    _shortlist(arcs, rivals, np.float32(least), starts, kept)
    return starts, kept[: starts[-1]]


def with_given(arcs: Arcs, heads: Ints) -> Ints:
    """Return an order of the arcs in which each word has this head first. `heads` is by row."""
    order = np.arange(len(arcs.words), dtype=np.int32)
    places = np.flatnonzero(arcs.heads == heads[arcs.words])
    order[places], order[arcs.given] = arcs.given, places
    return order


def distance_classes(words: Words, arcs: Arcs) -> Ints:
    """Return the `distance_class` of each arc."""
    bands = _BANDS[np.minimum(abs(arcs.heads - arcs.words), len(_BANDS) - 1)]
    classes = 2 * bands - (arcs.heads < arcs.words)
    return np.where(arcs.heads == words.roots[arcs.words], 0, classes).astype(np.int32)


@step
def distance_class(word: int, head: int, root: int) -> int:
    """Return a signed distance's class. Short distances have finer classes, and the root has 0."""
    band: int = _BANDS[min(abs(head - word), len(_BANDS) - 1)]
    return 0 if head == root else 2 * band - (head < word)


@vectorized
def _list_heads(
    rows: Ints, given: Ints, roots: Ints, ends: Ints, reach: int, starts: Ints, heads: Ints
) -> None:
    arc = 0
    for index in range(len(rows)):
        word = rows[index]
        heads[arc] = given[word]
        arc += 1
        if given[word] != roots[word]:
            heads[arc] = roots[word]
            arc += 1
        for head in range(max(roots[word] + 1, word - reach), min(ends[word], word + reach + 1)):
            if head != word and head != given[word]:
                heads[arc] = head
                arc += 1
        starts[index + 1] = arc


@vectorized
def _weigh(arcs: Arcs, roots: Ints, pointer: Pointer) -> None:
    wants, offers, distances = pointer
    for arc in range(len(arcs.words)):
        word, head = arcs.words[arc], arcs.heads[arc]
        score = ZERO
        for unit in range(wants.shape[1]):
            score += wants[word, unit] * offers[head, unit]
        arcs.chances[arc] = score + distances[word, distance_class(word, head, roots[word])]
    for index in range(len(arcs.starts) - 1):
        softmax(arcs.chances[arcs.starts[index] : arcs.starts[index + 1]], ONE)


@vectorized
def _add_gradient(
    arcs: Arcs, slopes: Floats, roots: Ints, pointer: Pointer, gradient: Pointer
) -> None:
    for arc in range(len(slopes)):
        word, head, slope = arcs.words[arc], arcs.heads[arc], slopes[arc]
        if abs(slope) > _NEGLIGIBLE:
            gradient.distances[word, distance_class(word, head, roots[word])] += slope
            for unit in range(pointer.wants.shape[1]):
                gradient.wants[word, unit] += slope * pointer.offers[head, unit]
                gradient.offers[head, unit] += slope * pointer.wants[word, unit]


@vectorized
def _shortlist(arcs: Arcs, rivals: int, least: np.float32, starts: Ints, kept: Ints) -> None:
    chances = arcs.chances
    for index in range(len(starts) - 1):
        kept[starts[index]] = arcs.starts[index]
        best, count = starts[index] + 1, 0
        for arc in range(arcs.starts[index] + 1, arcs.starts[index + 1]):
            if chances[arc] >= least:
                place = best + count
                while place > best and chances[kept[place - 1]] < chances[arc]:
                    kept[place] = kept[place - 1]
                    place -= 1
                kept[place] = arc
                count = min(count + 1, rivals)
        starts[index + 1] = best + count
