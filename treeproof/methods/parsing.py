"""What a model must provide so that `parse` can build trees with it."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from treeproof.methods.method import Model
from treeproof.trees.tree import Tree


class CandidateArcs(NamedTuple):
    """The heads that each word could have. A word's first candidate is its present head."""

    # The first arc of each word, and the end. The words of all the sentences follow each other.
    starts: NDArray[np.int32]
    # Heads count from 1 within their sentence, with 0 for the root.
    heads: NDArray[np.int32]
    # The probability of each arc. With two dimensions, that of each arc with each label.
    chances: NDArray[np.float32]


class Draft(Protocol):
    """Some sentences that a model has read once, and can now weigh any trees for."""

    def first_pass(self) -> CandidateArcs:
        """Return every head within reach, judged by the words alone."""

    def weigh(self, heads: NDArray[np.int32], labels: NDArray[np.int32] | None) -> CandidateArcs:
        """Return a shortlist of heads for each word, with their labels, given the rest of a tree.

        `labels` are positions in `Model.labels`, or `NONE` for the word's own label. Without
        them, only the members that see no tree are asked.
        """


@runtime_checkable
class ParsingModel(Model, Protocol):
    @property
    def pos(self) -> str:
        """The column of tags that it reads."""

    @property
    def attested(self) -> NDArray[np.int8]:
        """Whether each label may go under a word (row 0), and under the root (row 1)."""

    def draft(self, trees: Sequence[Tree]) -> Draft:
        """Any valid heads will do for the trees. They stay among the candidates."""
