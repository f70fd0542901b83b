"""Fitting a model's probabilities, and the repair threshold, to one parser."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from treeproof.methods.method import Model, Query
from treeproof.methods.predictions import NONE, Predictions
from treeproof.methods.second_opinions import Evidence
from treeproof.trees.tree import Opinions, Tree, analyses, base_label

# Format 2 adds the weights of second opinions. A calibration that has none is in format 1.
FORMAT = 2

# The parser's own probability for each word, with NaN where it gave none.
Confidence = Sequence[float] | NDArray[np.floating[Any]]
_Reals = NDArray[np.float64]

_EVIDENCE = 4  # The columns of `_evidence`, before those of the ensemble members.
_FEWEST_CONFIDENCES = 100
_EDGE = 1e-4  # Probabilities are kept this far from 0 and 1.
FINE_EDGE = 1e-7
_SURE = 2  # Log-odds. Most words lie above this, and so get a slope of their own.
_LARGEST_WEIGHT = 1e6
_NEWTON_STEPS = 50
# How strongly the weights are pulled towards those that leave the probabilities unchanged. The
# members' scores are nearly the same, so 2,000 words cannot tell much about their weights.
_WEAK_PRIOR, _STRONG_PRIOR = 5.0, 300.0
_THRESHOLDS = np.arange(2, 20) / 20
_OPINION_WEIGHTS = (0.0, 0.25, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0)
_CAUTION = 0.5  # Standard errors taken off a threshold's gain on the sample.


@dataclass(frozen=True)
class Calibration:
    """The weights of three logistic regressions, and a threshold."""

    plain: tuple[float, ...]  # Is the given analysis right?
    confident: tuple[float, ...] | None  # The same, knowing the parser's confidence.
    revision: tuple[float, ...]  # If it is wrong, is this revision right?
    threshold: float  # The least lead, in calibrated probability, that `repair` acts on.
    opinions: tuple[float, ...] = ()  # The weight of each second opinion.

    @property
    def uses_confidence(self) -> bool:
        return self.confident is not None

    @property
    def is_estimate(self) -> bool:
        """An estimate only shifts and scales the model's log-odds, so it has two weights."""
        return len(self.plain) < _EVIDENCE

    def predict(
        self,
        model: Model,
        trees: Sequence[Tree],
        query: Query,
        confidence: Confidence | None = None,
        opinions: Opinions = (),
    ) -> Predictions:
        """Return the model's predictions, weighed against the second opinions and calibrated."""
        if not self.opinions:
            return self.apply(model.predict(trees, query), confidence)
        evidence = Evidence(model, trees, opinions, query)
        return self.apply(evidence.weighed(self.opinions), confidence)

    def apply(self, predictions: Predictions, confidence: Confidence | None = None) -> Predictions:
        """Return predictions whose `scores` and `revision_scores` are calibrated."""
        evidence = _odds_alone(predictions) if self.is_estimate else _evidence(predictions)
        right = _predict(self.plain, evidence)
        if self.confident is not None and confidence is not None:
            own = _own_odds(confidence, len(right))
            right = np.where(np.isnan(own), right, _predict(self.confident, [*evidence, own]))
        shares = _predict(self.revision, _revision_evidence(predictions)) * (
            predictions.heads != NONE
        )
        # The revisions can share no more than the chance that the given analysis is wrong.
        shares = np.minimum(shares, (1 - shares.cumsum(axis=1) + shares).clip(0))
        return predictions._replace(
            scores=right.astype(np.float32),
            revision_scores=(shares * (1 - right)[:, None]).astype(np.float32),
        )

    def to_json(self) -> dict[str, Any]:
        values = {k: list(v) if isinstance(v, tuple) else v for k, v in asdict(self).items()}
        opinions = values.pop("opinions")
        return (
            {"format": FORMAT, **values, "opinions": opinions}
            if opinions
            else {"format": 1, **values}
        )

    @classmethod
    def from_json(cls, data: object, members: int) -> "Calibration":
        """Read an untrusted calibration of a model with this many members. Raises ValueError."""
        if not isinstance(data, Mapping) or data.get("format") not in (1, FORMAT):
            raise ValueError(f"The profile is not in format {FORMAT}. Calibrate it again.")
        confident, opinions = data.get("confident"), data.get("opinions", [])
        weights = _numbers("opinions", opinions, len(opinions) if isinstance(opinions, list) else 0)
        if not all(0 <= weight <= _OPINION_WEIGHTS[-1] for weight in weights):
            raise ValueError('The profile has a bad "opinions". Calibrate it again.')
        return cls(
            plain=_numbers("plain", data.get("plain"), _EVIDENCE + members),
            confident=None
            if confident is None
            else _numbers("confident", confident, _EVIDENCE + members + 1),
            revision=_numbers("revision", data.get("revision"), 2),
            threshold=_numbers("threshold", [data.get("threshold")], 1)[0],
            opinions=weights,
        )


def fit(
    model: Model,
    parsed: Sequence[Tree],
    gold: Sequence[Tree],
    confidence: Confidence | None = None,
    opinions: Opinions = (),
) -> Calibration:
    """Fit to a parser's output and its corrected copy, sentence for sentence."""
    if not any(map(len, parsed)) or list(map(len, parsed)) != list(map(len, gold)):
        raise ValueError("The parse and its corrected copy must have the same words, and some.")
    depth = model.label_depth
    given, truth = analyses(parsed, depth), analyses(gold, depth)
    right = np.array([each == true for each, true in zip(given, truth, strict=True)])
    weights: tuple[float, ...] = ()
    if any(opinions):
        together = Evidence(model, parsed, opinions, Query())
        weights = _opinion_weights(together, len(opinions[0]), right)
        predictions = together.weighed(weights)
    else:
        predictions = model.predict(parsed, Query())
    names = {NONE: "", **{n: base_label(label, depth) for n, label in enumerate(model.labels)}}
    labels = [names[label] for label in predictions.labels[:, 0].tolist()]
    revisions = zip(predictions.heads[:, 0].tolist(), labels, strict=True)
    mends = np.array([each == true for each, true in zip(revisions, truth, strict=True)])

    evidence = np.array(_evidence(predictions))
    prior_strengths = [_WEAK_PRIOR] * _EVIDENCE + [_STRONG_PRIOR] * predictions.member_scores.shape[
        1
    ]
    confident = None
    if confidence is not None:
        own = _own_odds(confidence, len(right))
        if (known := ~np.isnan(own)).sum() >= _FEWEST_CONFIDENCES:
            both = np.vstack([evidence, own])[:, known]
            confident = _regress(both, right[known], [*prior_strengths, _WEAK_PRIOR])
    revised = ~right & (predictions.heads[:, 0] != NONE)
    shares = np.array(_revision_evidence(predictions))[:, revised, 0]
    bias, slope = _regress(shares, mends[revised], [_WEAK_PRIOR, _WEAK_PRIOR])

    # A slope below 0 would turn the order of the revisions round.
    fitted = Calibration(
        _regress(evidence, right, prior_strengths), confident, (bias, max(slope, 0)), 0, weights
    )
    calibrated = fitted.apply(predictions, confidence)
    leads = calibrated.revision_scores[:, 0] - calibrated.scores
    return replace(fitted, threshold=_threshold(leads, mends.astype(np.int64) - right))


def _opinion_weights(evidence: Evidence, count: int, right: NDArray[np.bool_]) -> tuple[float, ...]:
    """Choose each parser's weight in turn, and go round twice, since they depend on each other."""

    def likelihood(weights: Sequence[float]) -> float:
        columns = _odds_alone(evidence.weighed(weights))
        chances = _predict(_regress(np.array(columns), right, [_WEAK_PRIOR] * 2), columns)
        return float(np.log(np.where(right, chances, 1 - chances)).sum())

    weights = [0.0] * count
    for parser in [*range(count)] * min(count, 2):
        tried = ([*weights[:parser], each, *weights[parser + 1 :]] for each in _OPINION_WEIGHTS)
        weights = max(tried, key=likelihood)
    return tuple(weights)


def _evidence(predictions: Predictions) -> list[_Reals]:
    """Return a constant, the log-odds, two terms that bend the curve, and each member's lead."""
    odds = log_odds(predictions.scores)
    dissent = [log_odds(member) - odds for member in predictions.member_scores.T]
    bends = 4 * predictions.scores.astype(np.float64), np.maximum(odds - _SURE, 0)
    return [np.ones_like(odds), odds, *bends, *dissent]


def _odds_alone(predictions: Predictions) -> list[_Reals]:
    """Return a constant and the log-odds. Nothing else breaks ties, so they are hardly clipped."""
    odds = log_odds(predictions.scores, FINE_EDGE)
    return [np.ones_like(odds), odds]


def _revision_evidence(predictions: Predictions) -> list[_Reals]:
    wrong = np.maximum(1 - predictions.scores, _EDGE)
    odds = log_odds(predictions.revision_scores / wrong[:, None])
    return [np.ones_like(odds), odds]


def _own_odds(confidence: Confidence, words: int) -> _Reals:
    if len(confidence) != words:
        raise ValueError(f"There are {len(confidence)} confidences for {words} words.")
    return log_odds(confidence)


def log_odds(probabilities: Confidence, edge: float = _EDGE) -> _Reals:
    inside = np.asarray(probabilities, np.float64).clip(edge, 1 - edge)
    odds: _Reals = np.log(inside / (1 - inside))
    return odds


def probability(odds: _Reals) -> _Reals:
    """The inverse of `log_odds`."""
    chances: _Reals = (1 + np.tanh(odds / 2)) / 2
    return chances


def _predict(weights: Sequence[float], evidence: Sequence[_Reals]) -> _Reals:
    """Sum column by column: a matrix product would let a word's result vary with the batch."""
    terms = (weight * column for weight, column in zip(weights, evidence, strict=True))
    return probability(sum(terms, np.zeros(1)))


def _regress(
    evidence: _Reals, outcomes: NDArray[np.bool_], prior_strengths: list[float]
) -> tuple[float, ...]:
    """Fit a logistic regression by Newton's method, pulled towards the second column alone.

    scikit-learn pulls only towards zero, and would be a large dependency for ten lines.
    """
    prior = np.eye(len(evidence))[1]
    weights = np.zeros_like(prior)
    for _ in range(_NEWTON_STEPS):
        chances = _predict(weights.tolist(), list(evidence))
        slope = (evidence * (chances - outcomes)).sum(axis=1) + prior_strengths * (weights - prior)
        curve = np.einsum("iw,jw,w->ij", evidence, evidence, chances * (1 - chances))
        step = np.linalg.solve(curve + np.diag(prior_strengths), slope)
        weights -= step / max(1, abs(step).max())  # A long step can overshoot.
    return tuple(weights.round(6).tolist())


def _threshold(leads: NDArray[np.float32], gains: NDArray[np.int64]) -> float:
    """Return the lowest threshold with the greatest gain on the sample, less a safety margin."""

    def assured(threshold: float) -> float:
        applied = gains[leads >= threshold]
        return float(applied.sum() - _CAUTION * np.sqrt(np.count_nonzero(applied)))

    return float(max(_THRESHOLDS.tolist(), key=assured))


def _numbers(name: str, values: object, count: int) -> tuple[float, ...]:
    if not (
        isinstance(values, list)
        and len(values) == count
        and all(type(value) in (int, float) and abs(value) <= _LARGEST_WEIGHT for value in values)
    ):
        raise ValueError(f'The profile has a bad "{name}". Calibrate it again.')
    return tuple(map(float, values))
