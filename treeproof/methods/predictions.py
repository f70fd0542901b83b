"""What every method gives for a batch of sentences: columns with one row for each word."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# In place of a head, a label or a tag that the method does not propose.
NONE = -1


class Predictions(NamedTuple):
    """The words of all the sentences follow each other. A higher score is better supported."""

    # The score of the analysis that the word has.
    scores: NDArray[np.floating[Any]]
    # These three have a column for each proposed revision, with the best one first.
    # Heads count from 1, with 0 for the root. Labels are positions in `Model.labels`.
    heads: NDArray[np.integer[Any]]
    labels: NDArray[np.integer[Any]]
    revision_scores: NDArray[np.floating[Any]]
    # The position in `Model.tags` of a tag that is likelier than the word's, and its probability.
    # A model that proposes no tags may leave these out, which saves time on small batches.
    tag: NDArray[np.int32] = np.empty(0, np.int32)
    tag_probability: NDArray[np.float32] = np.empty(0, np.float32)
    # Where the model is an ensemble: a column for each member, with its own version of `scores`.
    member_scores: NDArray[np.float32] = np.empty((0, 0), np.float32)

    @classmethod
    def blank(cls, words: int, alternatives: int, members: int = 0) -> "Predictions":
        """Return predictions for a method to fill in. They score 0 and propose nothing."""
        return cls(
            scores=np.zeros(words, np.float32),
            heads=np.full((words, alternatives), NONE, np.int32),
            labels=np.full((words, alternatives), NONE, np.int32),
            revision_scores=np.zeros((words, alternatives), np.float32),
            tag=np.full(words, NONE, np.int32),
            tag_probability=np.zeros(words, np.float32),
            member_scores=np.zeros((words, members), np.float32),
        )

    def put(self, words: NDArray[np.bool_ | np.intp], others: "Predictions") -> None:
        """Fill in these words from predictions that are of them alone."""
        for column, other in zip(self, others, strict=True):
            column[words] = other

    def part(self, start: int, stop: int) -> "Predictions":
        """Return a view of these words."""
        return Predictions._make(column[start:stop] for column in self)
