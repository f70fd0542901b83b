"""Weighted projection: from a source tree and links to a graph of possible target arcs."""

from typing import NamedTuple

import numpy as np

from treeproof.projection.links import SUREST
from treeproof.projection.pairs import Pair
from treeproof.projection.spanning import Flags, Floats, Ints

# An arc is no longer than this unless both of its ends are linked. It keeps long sentences cheap.
WINDOW = 40


class Graph(NamedTuple):
    """Columns over the arcs. Words count from 1, and head 0 is the root."""

    heads: Ints
    dependents: Ints
    # Positions in `label_names`.
    labels: Ints
    weights: Floats
    label_names: list[str]

    def only(self, arcs: Ints) -> "Graph":
        columns = self.heads[arcs], self.dependents[arcs], self.labels[arcs], self.weights[arcs]
        return Graph(*columns, self.label_names)


def link_matrix(pair: Pair) -> Ints:
    """The weight of each source word with each target word. The two roots are surely linked."""
    matrix = np.zeros((len(pair.source) + 1, len(pair.target) + 1), np.int64)
    if pair.links:
        sources, targets, weights = zip(*pair.links, strict=True)
        matrix[1:, 1:][sources, targets] = weights
    matrix[0, 0] = SUREST
    return matrix


def project(pair: Pair) -> Graph:
    """Carry each source arc over every two word pairs of which at least one is linked.

    It weighs s = w_d + w_g + 2·w_d·w_g·f. Here f counts the source arcs of the same label that give
    this target arc through links of the same weights. Of the ways to one arc, the heaviest counts.
    """
    names = sorted({*pair.source_parse.labels})
    source_labels = np.array([0, *map(names.index, pair.source_parse.labels)])
    source_heads = np.array([0, *pair.source_parse.heads])
    links, size = link_matrix(pair), len(pair.target) + 1

    # First through a linked dependent to any head, then through a linked head to the other words.
    arcs, linked = links[1:].nonzero()
    arcs += 1
    head_links = links[source_heads[arcs]]
    is_root = source_heads[arcs, None] == 0
    rows, heads = np.where(is_root, head_links, _near(linked, size) | (head_links > 0)).nonzero()
    first = arcs[rows], heads, linked[rows]
    arcs, linked = links[source_heads[1:]].nonzero()
    arcs += 1
    rows, dependents = (_near(linked, size) & (links[arcs] == 0)).nonzero()
    second = arcs[rows], linked[rows], dependents
    arcs, heads, dependents = np.concatenate((first, second), axis=1)

    # The weights come last in the key, so the ways to one arc stand together.
    triples = (dependents * size + heads) * len(names) + source_labels[arcs]
    keys = triples << 4 | links[arcs, dependents] << 2 | links[source_heads[arcs], heads]
    keys, frequency = np.unique(keys[heads != dependents], return_counts=True)
    triples, w_d, w_g = keys >> 4, keys >> 2 & 3, keys & 3
    starts = np.flatnonzero(triples != np.concatenate(([-1], triples[:-1])))
    weights = np.maximum.reduceat(w_d + w_g + 2.0 * w_d * w_g * frequency, starts)
    ends, labels = np.divmod(triples[starts], len(names) or 1)
    dependents, heads = np.divmod(ends, size)
    return Graph(heads, dependents, labels, weights, names)


def candidates(words: int) -> tuple[Ints, Ints]:
    """The heads and the dependents of all arcs within the window, or from the root."""
    near = _near(np.arange(words + 1), words + 1)
    near[:, 0] = True
    near[0] = False
    dependents, heads = near.nonzero()
    return np.ascontiguousarray(heads), np.ascontiguousarray(dependents)


def _near(words: Ints, size: int) -> Flags:
    """For each of these words, which others lie within the window. The root is near to all."""
    near: Flags = np.arange(size) != words[:, None]
    if size > WINDOW:
        near &= (np.abs(np.arange(size) - words[:, None]) <= WINDOW) | (words[:, None] == 0)
    near[:, 0] = False
    return near
