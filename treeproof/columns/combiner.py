"""A small network that learns how far to trust the counts of each context.

It scores each of a word's options from the counts for it and against it, and a softmax turns the
scores into probabilities. It never sees which value an option is.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from treeproof.columns.counts import NO_VALUE, SHORTLIST, Tallies
from treeproof.compute.arrays import Flags, Floats

_HIDDEN = 32
_BATCH, _RATE = 128, 0.01
# With more passes over a small treebank, the network would learn its mistakes by heart.
_MOST_PASSES, _FEWEST_STEPS = 12, 100
_DECAYS = 0.9, 0.99
_SCALE = 0.25


class Combiner:
    def __init__(self, tallies: Tallies, views: Sequence[Flags], steps: int) -> None:
        """Learn to choose the given values. Each view says which contexts can be seen."""
        random, inputs = np.random.default_rng(0), 3 * len(views[0]) + 1
        self._hidden = random.normal(0, inputs**-0.5, (inputs, _HIDDEN)).astype(np.float32)
        self._bias = np.zeros(_HIDDEN, np.float32)
        self._output = random.normal(0, _HIDDEN**-0.5, _HIDDEN).astype(np.float32)
        weights = self._hidden, self._bias, self._output
        means, squares = ([*map(np.zeros_like, weights)] for _ in _DECAYS)
        seen = np.array(views)
        steps = min(steps, max(_MOST_PASSES * len(tallies.values) // _BATCH, _FEWEST_STEPS))
        for step in range(steps):
            batch = tallies.take(random.integers(len(tallies.values), size=_BATCH))
            view = seen[random.integers(len(seen), size=_BATCH), None]
            rate = _RATE * min(10 * (step + 1) / steps, 1 - step / steps)
            gradients = self._gradients(batch._replace(options=batch.options * view))
            for weight, mean, square, new in zip(weights, means, squares, gradients, strict=True):
                mean += (1 - _DECAYS[0]) * (new - mean)
                square += (1 - _DECAYS[1]) * (new * new - square)
                weight -= rate * mean / (np.sqrt(square) + 1e-8)

    def log_probabilities(self, tallies: Tallies, view: Flags) -> Floats:
        """Return a row for each word, with a column for each option."""
        return self._forward(tallies._replace(options=tallies.options * view))[-1]

    def _forward(self, tallies: Tallies) -> tuple[Floats, Floats, Floats]:
        counts = tallies.options.astype(np.float32)
        totals = counts.sum(1, keepdims=True)
        is_rest = np.zeros((*counts.shape[:2], 1), np.float32)
        is_rest[:, SHORTLIST] = 1
        sizes = (_SCALE * np.log(each + 1) for each in (counts, totals - counts))
        parts: list[NDArray[Any]] = [*sizes, counts / (totals + 0.5), is_rest]
        inputs: Floats = np.concatenate(parts, axis=2).reshape(-1, len(self._hidden))
        hidden = np.maximum(inputs @ self._hidden + self._bias, 0)
        scores = (hidden @ self._output).reshape(counts.shape[:2])
        scores[:, :SHORTLIST][tallies.shortlists == NO_VALUE] = -1e4
        scores -= scores.max(1, keepdims=True)
        return inputs, hidden, scores - np.log(np.exp(scores).sum(1, keepdims=True))

    def _gradients(self, tallies: Tallies) -> tuple[Floats, Floats, Floats]:
        inputs, hidden, log_probabilities = self._forward(tallies)
        errors = np.exp(log_probabilities)
        errors[np.arange(len(errors)), tallies.given_options()] -= 1
        errors = errors.ravel()
        below = errors[:, None] * self._output * (hidden > 0)
        return inputs.T @ below, below.sum(0), errors @ hidden
