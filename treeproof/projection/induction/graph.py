"""Weighted projection: from a source tree and links to a graph of possible target arcs."""

from typing import NamedTuple

import numpy as np

from treeproof.compute.kernel import kernel
from treeproof.compute.wide_arrays import Floats, Ints
from treeproof.projection.links import SUREST
from treeproof.projection.pairs import Pair

# An arc may span more words than this only if both its ends are linked. That keeps long sentences
# cheap.
WINDOW = 40
# A path leads from a source arc over two word pairs to a target arc. It is packed into one integer,
# with this many bits for each word or label, and for each link's weight.
_FIELD, _WEIGHT = 19, 2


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
    """Return the weight of the link between each source and each target word.

    Row and column 0 are the two roots, which are linked with the highest weight.
    """
    matrix = np.zeros((len(pair.source) + 1, len(pair.target) + 1), np.int64)
    if pair.links:
        sources, targets, weights = zip(*pair.links, strict=True)
        matrix[1:, 1:][sources, targets] = weights
    matrix[0, 0] = SUREST
    return matrix


def project(pair: Pair) -> Graph:
    """Project each source arc over every two word pairs of which at least one is linked.

    The target arc weighs s = w_d + w_g + 2·w_d·w_g·f. Here f counts the source arcs of the same
    label that give this target arc through links of the same weights. If several paths lead to one
    arc, the heaviest counts.
    """
    names = sorted({*pair.source_parse.labels})
    source_labels = np.array([0, *map(names.index, pair.source_parse.labels)])
    paths = _paths(link_matrix(pair), np.array([0, *pair.source_parse.heads]), source_labels)
    paths.sort()
    return Graph(*_heaviest(paths), names)


@kernel
def _paths(links: Ints, source_heads: Ints, source_labels: Ints) -> Ints:
    """Return every path to a target arc, each packed into one integer."""
    size = links.shape[1]
    paths = []
    for source in range(1, len(source_heads)):
        of_dependent, of_head = links[source], links[source_heads[source]]
        linked_heads = np.flatnonzero(of_head)
        # Only a linked dependent can take an unlinked head, and a dependent of the root never can.
        any_head = np.arange(1, size) if source_heads[source] else linked_heads
        for dependent in range(1, size):
            w_d = of_dependent[dependent]
            for head in any_head if w_d else linked_heads:
                w_g = of_head[head]
                is_near = head == 0 or abs(head - dependent) <= WINDOW
                if head != dependent and (is_near or w_d * w_g > 0):
                    arc = (dependent << _FIELD | head) << _FIELD | source_labels[source]
                    paths.append((arc << _WEIGHT | w_d) << _WEIGHT | w_g)
    return np.array(paths, np.int64)


@kernel
def _heaviest(paths: Ints) -> tuple[Ints, Ints, Ints, Floats]:
    """Return the columns of the graph. `paths` is sorted, so those to one arc are adjacent."""
    arcs, weights = np.empty(len(paths), np.int64), np.zeros(len(paths))
    count = frequency = 0
    for index, path in enumerate(paths):
        frequency = frequency + 1 if index and path == paths[index - 1] else 1
        arc, w_d, w_g = path >> 2 * _WEIGHT, path >> _WEIGHT & SUREST, path & SUREST
        if not count or arc != arcs[count - 1]:
            arcs[count] = arc
            count += 1
        weights[count - 1] = max(weights[count - 1], w_d + w_g + 2 * w_d * w_g * frequency)
    arcs, field = arcs[:count], (1 << _FIELD) - 1
    return arcs >> _FIELD & field, arcs >> 2 * _FIELD, arcs & field, weights[:count]


def candidates(words: int) -> tuple[Ints, Ints]:
    """Return the heads and dependents of all arcs that fit the window or leave the root."""
    places = np.arange(words + 1)
    distances = np.abs(places[:, None] - places)
    near = (distances > 0) & (distances <= WINDOW)
    near[:, 0], near[0] = True, False
    dependents, heads = near.nonzero()
    return np.ascontiguousarray(heads), np.ascontiguousarray(dependents)
