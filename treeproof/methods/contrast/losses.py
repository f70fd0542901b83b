"""The gradients of the network's losses, which are all negative log-likelihoods."""

import numpy as np

from treeproof.compute.arrays import Floats, Ints
from treeproof.compute.kernel import vectorized
from treeproof.compute.string_hashing import UNKNOWN
from treeproof.methods.contrast.arcs import Arcs
from treeproof.methods.contrast.arithmetic import ONE, softmax
from treeproof.methods.contrast.autograd import Tensor
from treeproof.methods.contrast.network import HEAD


def prefer_given_heads(scores: Tensor, arcs: Arcs) -> None:
    """Set the gradient of -log P(given head) in a member's scores."""
    slopes = scores.value[:, HEAD].copy()
    _cross_entropy(slopes, arcs.starts, np.zeros_like(arcs.given))
    scores.gradient[:, HEAD] = slopes


def prefer_classes(scores: Tensor, rows: Ints, classes: Ints, count: int) -> None:
    """Set the gradient of -log P(class) in these rows, whose first `count` columns compete."""
    known = classes != UNKNOWN
    slopes = scores.value[rows[known], :count].copy()
    starts = count * np.arange(len(slopes) + 1, dtype=np.int32)
    _cross_entropy(slopes.ravel(), starts, classes[known])
    scores.gradient[rows[known], :count] = slopes


@vectorized
def _cross_entropy(scores: Floats, starts: Ints, answers: Ints) -> None:
    """Replace each run of scores by the gradient of its answer's negative log-likelihood."""
    for run in range(len(answers)):
        softmax(scores[starts[run] : starts[run + 1]], ONE)
        scores[starts[run] + answers[run]] -= ONE
