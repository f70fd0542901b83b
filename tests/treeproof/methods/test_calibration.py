import json
from dataclasses import replace

import numpy as np
import pytest

from tests.treeproof.methods.contrast.samples import tree
from treeproof.methods.calibration import Calibration, fit
from treeproof.methods.method import Query
from treeproof.methods.predictions import NONE, Predictions

WORDS = 6000
NO_CHANGE = (0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0)
IDENTITY = Calibration(NO_CHANGE, None, (0.0, 1.0), 0.5)


def sigmoid(odds):
    return 1 / (1 + np.exp(-odds))


def predictions_of(probability, *shares):
    """Each revision has a fixed share of the doubt."""
    predictions = Predictions.blank(len(probability), len(shares), members=3)
    predictions.scores[:] = predictions.member_scores.T[:] = probability
    predictions.heads[:] = predictions.labels[:] = 0
    predictions.revision_scores[:] = np.outer(1 - np.array(probability), shares)
    return predictions


class Stub:
    """A model with given probabilities. Every word is parsed as "a", and revised to "b"."""

    labels = ("b:sub",)
    label_depth = "base"

    def __init__(self, probability):
        self.predictions = predictions_of(probability, 0.8)

    def predict(self, _sentences, _query):
        return self.predictions

    def fit(self, truth, confidence=None):
        gold = [tree(f"w/X/0/{label}") for label in truth]
        return fit(self, [tree("w/X/0/a:sub")] * len(gold), gold, confidence)


@pytest.fixture
def random():
    return np.random.default_rng(0)


def test_a_fit_recovers_how_often_the_parser_and_the_revisions_are_right(random):
    odds = random.normal(1, 3, WORDS)
    model, true = Stub(sigmoid(odds)), sigmoid(odds / 2 + 1)
    mistakes = random.choice(["b", "c"], WORDS, p=[0.4, 0.6])
    calibration = model.fit(np.where(random.random(WORDS) < true, "a", mistakes))
    calibrated = calibration.apply(model.predictions)
    assert abs(calibrated.scores - true).mean() < 0.015
    assert abs(calibrated.revision_scores[:, 0] - 0.4 * (1 - true)).mean() < 0.015
    assert not calibration.uses_confidence


def test_the_parsers_confidence_is_used_where_it_is_given(random):
    odds, own = random.normal(1, 2, (2, WORDS))
    model, true, confidence = Stub(sigmoid(odds)), sigmoid(odds + own), sigmoid(own)
    confidence[::2] = np.nan
    calibration = model.fit(np.where(random.random(WORDS) < true, "a", "b"), confidence)
    assert calibration.uses_confidence
    knowing = calibration.apply(model.predictions, confidence).scores
    assert abs(knowing - true)[1::2].mean() < 0.02
    assert np.array_equal(knowing[::2], calibration.apply(model.predictions).scores[::2])


def test_a_few_confidences_are_ignored():
    assert not Stub([0.5] * 99).fit("ab" * 49 + "a", [0.9] * 99).uses_confidence


def test_the_threshold_lets_through_revisions_that_help_and_no_others():
    model = Stub([0.05] * 100 + [0.9] * 100)
    for truth, applied in [("b" * 100 + "a" * 100, 100), ("a" * 200, 0), ("c" * 70 + "a" * 130, 0)]:
        calibration = model.fit(truth)
        calibrated = calibration.apply(model.predictions)
        leads = calibrated.revision_scores[:, 0] - calibrated.scores
        assert (leads >= calibration.threshold).sum() == applied


def test_weights_mean_what_they_meant_when_the_format_was_fixed():
    predictions = predictions_of([sigmoid(3)], 0.75)
    predictions.member_scores[0] = sigmoid(np.array([4, 1, 3.5]))
    weights = (-2, 0.5, 0.25, -1, 0.1, 0.2, 0.4)
    odds = -2 + 0.5 * 3 + 0.25 * 4 * sigmoid(3) - (3 - 2) + 0.1 * 1 - 0.2 * 2 + 0.4 * 0.5
    calibration = Calibration(weights, (*weights, 2), (0, 2), 0.5)
    assert calibration.apply(predictions).scores[0] == pytest.approx(sigmoid(odds), abs=1e-5)
    calibrated = calibration.apply(predictions, [sigmoid(1)])
    assert calibrated.scores[0] == pytest.approx(sigmoid(odds + 2), abs=1e-5)
    assert calibrated.revision_scores[0, 0] == pytest.approx(0.9 * sigmoid(-odds - 2), abs=1e-5)


def test_revisions_share_no_more_than_the_doubt_and_a_missing_one_gets_nothing():
    predictions = predictions_of([0.6, 0.6], 0.5, 0.25)
    predictions.heads[1] = NONE
    calibrated = replace(IDENTITY, revision=(np.log(3), 1)).apply(predictions)
    np.testing.assert_allclose(calibrated.revision_scores, [[0.3, 0.1], [0, 0]], atol=1e-5)


def test_a_real_model_can_be_calibrated_on_a_parse_with_no_mistakes(model, example_trees):
    calibration = fit(model, example_trees, example_trees, np.ones(sum(map(len, example_trees))))
    assert calibration.apply(model.predict(example_trees, Query())).scores.mean() > 0.99
    assert Calibration.from_json(json.loads(json.dumps(calibration.to_json())), 3) == calibration


def test_a_sample_that_does_not_match_is_refused(model, example_trees):
    for parsed, gold in [([], []), (example_trees, example_trees[1:])]:
        with pytest.raises(ValueError, match="same words"):
            fit(model, parsed, gold)
    with pytest.raises(ValueError, match="2 confidences for 1 words"):
        Stub([0.5]).fit("a", [0.5, 0.5])


@pytest.mark.parametrize(
    "damage",
    [
        {"format": 3},
        {"opinions": [1000]},
        {"plain": None},
        {"plain": [1, 2]},
        {"confident": list(NO_CHANGE)},
        {"revision": [0, float("nan")]},
        {"threshold": "0.5"},
    ],
)
def test_a_damaged_profile_is_refused_by_name(damage):
    with pytest.raises(ValueError, match=next(iter(damage))):
        Calibration.from_json(IDENTITY.to_json() | damage, 3)
