"""The ensemble's log-linear model over hashed features, which AdaGrad trains.

It remembers pairs of words, which the network does not. A stored weight is one byte, so that the
tables stay in the cache and every sum is exact.
"""

import numpy as np

from treeproof.compute.arrays import Bytes, Flags, Floats, Ints
from treeproof.compute.kernel import frozen, vectorized
from treeproof.methods.contrast.arithmetic import ONE, ZERO, softmax
from treeproof.methods.contrast.row_sums import add_rows

_STEP = np.float32(1 / 64)  # What one unit of a stored weight is worth.
_LIMIT = np.float32(127) * _STEP
_HEAD_RATE, _CLASS_RATE = np.float32(0.1), np.float32(0.15)
_PRIOR_SQUARES = 0.1  # Damps a feature's first steps.
_KEPT = 0.8  # The share of the templates that a word is learned with.
_BOOST = np.float32(1 / _KEPT)
_SMALLEST_GRADIENT = np.float32(0.003)  # A smaller one is not worth an update.


def head_scores(weights: Bytes, slots: Ints) -> Floats:
    """Sum one weight for each template."""
    scores = np.zeros(slots.shape[1], np.int32)
    _add_weights(frozen(weights), slots, scores)
    return scores.astype(np.float32) * _STEP


def class_scores(weights: Bytes, slots: Ints) -> Floats:
    """Sum one row of weights for each template. A row has a weight for each class."""
    scores = np.zeros((slots.shape[1], weights.shape[1]), np.float32)
    add_rows(frozen(weights), slots, scores)
    scores *= _STEP
    return scores


class LinearLearner:
    """One table of weights in training."""

    def __init__(self, shape: tuple[int, ...], random: np.random.Generator) -> None:
        self._weights = np.zeros(shape, np.float32)
        self._squares = np.full(shape, _PRIOR_SQUARES, np.float32)
        self._random = random

    def learn_heads(self, slots: Ints, starts: Ints) -> None:
        """Learn that each word's first arc beats its others."""
        order, kept = self._draw(len(starts) - 1, len(slots))
        scratch = np.empty(np.diff(starts).max(), np.float32)
        _learn_heads(self._weights, self._squares, slots.T.copy(), starts, order, kept, scratch)

    def learn_classes(self, slots: Ints, classes: Ints, count: int) -> None:
        """Learn each word's class, one of `count`. A word of class UNKNOWN is passed over."""
        order, kept = self._draw(len(classes), len(slots))
        order = order[classes[order] >= 0]
        scratch = np.empty(self._weights.shape[1], np.float32)
        tables = self._weights, self._squares
        _learn_classes(*tables, slots.T.copy(), classes, count, order, kept, scratch)

    def stored(self) -> Bytes:
        weights: Bytes = np.rint(self._weights.clip(-_LIMIT, _LIMIT) / _STEP).astype(np.int8)
        return weights

    def _draw(self, words: int, templates: int) -> tuple[Ints, Flags]:
        order = self._random.permutation(words).astype(np.int32)
        return order, self._random.random((words, templates), np.float32) < _KEPT


@vectorized
def _add_weights(weights: Bytes, slots: Ints, scores: Ints) -> None:
    for template in range(len(slots)):
        for arc in range(len(scores)):
            scores[arc] += weights[np.uint32(slots[template, arc])]


@vectorized
def _learn_heads(
    weights: Floats,
    squares: Floats,
    slots: Ints,
    starts: Ints,
    order: Ints,
    kept: Flags,
    scratch: Floats,
) -> None:
    for word in order:
        own = slots[starts[word] : starts[word + 1]]
        slopes = scratch[: len(own)]
        for arc in range(len(own)):
            score = ZERO
            for template in range(own.shape[1]):
                score += weights[own[arc, template]] * np.float32(kept[word, template])
            slopes[arc] = score
        softmax(slopes, _BOOST)
        slopes[0] -= ONE
        for arc in range(len(own)):
            slope = slopes[arc]
            if abs(slope) < _SMALLEST_GRADIENT:
                continue
            for template in range(own.shape[1]):
                if kept[word, template]:
                    slot = own[arc, template]
                    squares[slot] += slope * slope
                    weights[slot] -= _HEAD_RATE * slope / np.sqrt(squares[slot])


@vectorized
def _learn_classes(
    weights: Floats,
    squares: Floats,
    slots: Ints,
    classes: Ints,
    count: int,
    order: Ints,
    kept: Flags,
    slopes: Floats,
) -> None:
    for word in order:
        for unit in range(len(slopes)):
            slopes[unit] = ZERO
        for template in range(slots.shape[1]):
            if kept[word, template]:
                row = weights[slots[word, template]]
                for unit in range(len(slopes)):
                    slopes[unit] += row[unit]
        softmax(slopes[:count], _BOOST)  # The padding's weights, and so its slopes, stay 0.
        slopes[classes[word]] -= ONE
        if -slopes[classes[word]] < _SMALLEST_GRADIENT:
            continue
        for template in range(slots.shape[1]):
            if kept[word, template]:
                row, square = weights[slots[word, template]], squares[slots[word, template]]
                for unit in range(len(slopes)):
                    square[unit] += slopes[unit] * slopes[unit]
                    row[unit] -= _CLASS_RATE * slopes[unit] / np.sqrt(square[unit])
