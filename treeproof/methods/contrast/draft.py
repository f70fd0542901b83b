"""Weighing one tree after another for the same sentences, while their parse is worked out."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from treeproof.compute.arrays import Ints
from treeproof.compute.string_hashing import Strings
from treeproof.methods.contrast.arcs import Arcs, shortlisted, with_given
from treeproof.methods.contrast.words import Words, columns_of
from treeproof.methods.parsing import CandidateArcs
from treeproof.methods.predictions import NONE
from treeproof.trees.tree import SUBTYPE_MARKS

_LABEL_COLUMNS = columns_of("deprel", "label")


class Attaching:
    """Puts other trees on words that are encoded already."""

    def __init__(self, labels: Sequence[str], label_depth: str) -> None:
        names = Strings.of(labels)
        bases = names.parts("label", SUBTYPE_MARKS[label_depth], 1)
        self._keys = np.array([names.keys("deprel"), *bases])

    def attach(self, words: Words, heads: Ints, labels: Ints | None) -> Words:
        """The arguments are those of `Draft.weigh`."""
        rows, keys = words.heads.copy(), words.keys.copy()
        rows[words.rows] = words.roots[words.rows] + heads
        if labels is not None:
            is_new = labels != NONE
            keys[np.ix_(_LABEL_COLUMNS, words.rows[is_new])] = self._keys[:, labels[is_new]]
        return replace(words, heads=rows, keys=keys)


def shortlist_for(words: Words, arcs: Arcs, rivals: int, least: float) -> tuple[Ints, Ints]:
    """As `shortlisted`, for arcs that were listed while the words had other heads."""
    order = with_given(arcs, words.heads)
    starts, kept = shortlisted(arcs.take(arcs.starts, order), rivals, least)
    return starts, order[kept]


def as_candidates(words: Words, arcs: Arcs) -> CandidateArcs:
    return CandidateArcs(arcs.starts, arcs.heads - words.roots[arcs.words], arcs.chances)
