"""A treebank's labels and tags as numbers, and which of them were seen together."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import repeat
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from treeproof.trees.tree import Tree

Integers = NDArray[np.int64]

# Id 0 is the virtual root's label TOP or its tag ROOT. Id 1 is whatever the treebank lacks.
VIRTUAL, UNKNOWN = 0, 1
_FIRST_ID = 2

# Bit flags for where a label was seen with a tag.
ON_ROOT, BELOW_ROOT = 1, 2


class LabelsByTag(NamedTuple):
    """The labels seen with tag t are `labels[starts[t] : starts[t + 1]]`."""

    starts: Integers
    labels: Integers
    seen: Integers


class Vocabulary:
    def __init__(self, uses: Iterable[Sequence[Any]]) -> None:
        """`uses` holds a tag, a label and where the two were seen together."""
        # By tag. A tag's labels keep their order, in which the commonest come first.
        checked = [(str(tag), str(label), int(seen) & 3) for tag, label, seen in uses]
        self.uses = sorted(checked, key=itemgetter(0))
        self.labels = ["TOP", "?", *sorted({label for _, label, _ in self.uses})]
        self.tags = ["ROOT", "?", *sorted({tag for tag, _, _ in self.uses})]
        self.label_ids = {name: i for i, name in enumerate(self.labels) if i >= _FIRST_ID}
        self.tag_ids = {name: i for i, name in enumerate(self.tags) if i >= _FIRST_ID}
        tags = [self.tag_ids[tag] for tag, _, _ in self.uses]
        self.labels_by_tag = LabelsByTag(
            np.searchsorted(tags, np.arange(len(self.tags) + 1)),
            np.array([self.label_ids[label] for _, label, _ in self.uses], np.int64),
            np.array([seen for _, _, seen in self.uses], np.int64),
        )

    @classmethod
    def of(cls, trees: Iterable[Tree], pos: str) -> "Vocabulary":
        arcs: Counter[tuple[str, str, bool]] = Counter()
        for tree in trees:
            arcs.update(zip(tree.tags(pos), tree.deprels, map(bool, tree.heads), strict=True))
        seen: dict[tuple[str, str], int] = {}
        for tag, label, has_head in sorted(arcs, key=lambda arc: (-arcs[arc], arc)):
            seen[tag, label] = seen.get((tag, label), 0) | (BELOW_ROOT if has_head else ON_ROOT)
        return cls((tag, label, where) for (tag, label), where in seen.items())

    def uses_of(self, tags: Integers, labels: Integers) -> Integers:
        """Return the index in `uses` of each tag with its label, or -1."""
        index = {
            (self.tag_ids[tag], self.label_ids[label]): n
            for n, (tag, label, _) in enumerate(self.uses)
        }
        pairs = zip(tags.tolist(), labels.tolist(), strict=True)
        return np.fromiter(map(index.get, pairs, repeat(-1)), np.int64)
