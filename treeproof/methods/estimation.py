"""Estimating how good a parser is from its output alone. docs/estimates.md has the method."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from treeproof.methods.calibration import FINE_EDGE, Calibration, log_odds, probability
from treeproof.methods.estimate import FEWEST_WORDS, LEAST_LEAD, MOST_WEIGHT, NEVER, Estimate
from treeproof.methods.false_alarms import FalseAlarms, Rejections
from treeproof.methods.method import Model, Query
from treeproof.methods.predictions import Predictions
from treeproof.methods.second_opinions import Evidence, trees_of_each
from treeproof.trees.tree import Opinions, Tree, is_unaligned

# A parser is weaker than the model if its excess of rejected words passes this share of the words
# by two standard errors. False alarms vary by about this much between texts.
_MARGIN = 0.006
# An excess of this size is that of a parser that is clearly weaker.
_LARGE_EXCESS = 0.02
# Each of these pairs is for a parser with no excess, and for one with a large excess.
_SLOPES, _LEADS, _WEIGHTS = (0.5, 0.75), (0.5, LEAST_LEAD), (4.0, 0.1)
_FEWEST_ERRORS = 0.01
# A model that sees nearly all errors has few more to infer. A lower shift would blame right arcs.
_LOWEST_SHIFT = -0.5
_LARGEST_SHIFT, _BISECTIONS = 20.0, 20


class _Standing(NamedTuple):
    """How one parser's trees look to a model. All are shares of the words."""

    # How many more are rejected than would be in right trees.
    excess: float
    standard_error: float
    errors: float

    @property
    def weakness(self) -> float:
        """From 0 for a parser that is about as good as the model, to 1 for a much worse one."""
        return float(np.clip((self.excess - _MARGIN) / (_LARGE_EXCESS - _MARGIN), 0, 1))


def estimate(
    model: Model, false_alarms: FalseAlarms, trees: Sequence[Tree], opinions: Opinions = ()
) -> Estimate | None:
    """Return None if there are too few words."""
    if sum(map(len, trees)) < FEWEST_WORDS:
        return None
    evidence = Evidence(model, trees, opinions, Query("all")) if any(opinions) else None
    predictions = evidence.own if evidence else model.predict(trees, Query("all"))
    own = _standing(predictions, false_alarms)
    slope = round(_between(_SLOPES, own.weakness), 2)
    odds = slope * log_odds(predictions.scores, FINE_EDGE)
    accuracy = max(1 - own.errors, float(probability(odds + _LOWEST_SHIFT).mean()))
    weights = []
    if evidence:
        others = zip(trees_of_each(trees, opinions), evidence.others, strict=True)
        weights = [_weight(*each, false_alarms) for each in others]
        scale = MOST_WEIGHT / max(sum(weights), MOST_WEIGHT)
        weights = [round(scale * weight, 2) for weight in weights]
        odds = slope * log_odds(evidence.weighed(weights).scores, FINE_EDGE)
    is_weaker = own.excess > _MARGIN + 2 * own.standard_error
    return Estimate(
        las=round(100 * accuracy, 1),
        shift=round(_shift(odds, accuracy), 2),
        slope=slope,
        lead=round(_between(_LEADS, own.weakness), 2) if is_weaker else NEVER,
        weights=tuple(weights),
    )


def calibration_of(estimate: Estimate) -> Calibration:
    plain = estimate.shift, estimate.slope
    return Calibration(plain, None, (0.0, 1.0), estimate.lead, estimate.weights)


def _standing(predictions: Predictions, false_alarms: FalseAlarms) -> _Standing:
    words, rejected, doubt = Rejections.of(predictions)
    excess = rejected - false_alarms.expected(doubt)
    errors = false_alarms.errors_per_doubt * doubt + false_alarms.errors_per_excess * max(excess, 0)
    standard_error = math.sqrt(rejected * (1 - rejected) / words)
    return _Standing(excess, standard_error, max(errors, _FEWEST_ERRORS))


def _weight(trees: Sequence[Tree], predictions: Predictions, false_alarms: FalseAlarms) -> float:
    """Judge a second parser on the words that it shares with the first."""
    shared = np.array([not is_unaligned(label) for tree in trees for label in tree.deprels])
    if not shared.any():
        return 0.0
    own = Predictions._make(each[shared] if each.size else each for each in predictions)
    strong, weak = _WEIGHTS
    return float(strong * (weak / strong) ** _standing(own, false_alarms).weakness)


def _between(ends: tuple[float, float], share: float) -> float:
    return ends[0] + share * (ends[1] - ends[0])


def _shift(odds: NDArray[np.float64], mean: float) -> float:
    """Return what to add to the log-odds, so that the probabilities have this mean."""
    low, high = -_LARGEST_SHIFT, _LARGEST_SHIFT
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        is_low = probability(odds + middle).mean() < mean
        low, high = (middle, high) if is_low else (low, middle)
    return (low + high) / 2
