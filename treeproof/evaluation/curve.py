"""The curve of errors found against words reviewed, and the figures that follow from it.

Words with equal scores have no order. A cut that falls among them gets their average error rate.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Ranks = NDArray[np.intp]


@dataclass(frozen=True)
class Curve:
    """Running totals at the start, and after each group of tied words."""

    words: Floats
    errors: Floats

    @classmethod
    def of(cls, ranks: Ranks, is_error: Flags, weights: Floats | None = None) -> "Curve":
        """`ranks` number the tied groups from 0. `weights` say how often each word counts."""
        weights = np.ones(len(ranks)) if weights is None else weights
        words, errors = np.bincount(ranks, weights), np.bincount(ranks, weights * is_error)
        return cls(np.append(0.0, words.cumsum()), np.append(0.0, errors.cumsum()))

    def errors_in(self, reviewed: float) -> float:
        return float(np.interp(reviewed, self.words, self.errors))

    def average_precision(self) -> float | None:
        """Return the mean of the precision at each error, as scikit-learn defines it."""
        precision = self.errors[1:] / np.maximum(self.words[1:], 1)
        return ratio(np.diff(self.errors) @ precision, self.errors[-1])

    def area_under_roc(self) -> float | None:
        """Return the chance that an error ranks before a correct word. A tie counts half."""
        right = self.words - self.errors
        return ratio(np.trapezoid(self.errors, right), self.errors[-1] * right[-1])

    def best_cut(self, beta: float) -> int:
        """Return how many groups of tied words to review for the highest F-score."""
        scores = f_score(self.errors[1:], self.words[1:], self.errors[-1], beta)
        return int(np.argmax(scores)) + 1


def f_score(found: Floats | float, reviewed: Floats | float, errors: float, beta: float) -> Floats:
    return np.asarray((1 + beta**2) * found / np.maximum(beta**2 * errors + reviewed, 1e-9))


def ratio(part: float | Floats, whole: float) -> float | None:
    return float(part / whole) if whole else None


def percent(share: float | np.floating[Any] | None) -> float | None:
    return None if share is None else round(100 * float(share), 4)
