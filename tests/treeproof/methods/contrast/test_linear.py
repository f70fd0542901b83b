import numpy as np
from numpy.testing import assert_allclose

from treeproof.compute.string_hashing import UNKNOWN
from treeproof.methods.contrast.linear import LinearLearner, class_scores, head_scores


class NoChance:
    """Stands in for a generator: keeps the words in order, and drops no template."""

    def permutation(self, count):
        return np.arange(count)

    def random(self, shape, dtype):
        return np.zeros(shape, dtype)


def plain_adagrad(shape, rate, examples):
    """An example is the places of each choice's weights, and the right choice."""
    weights, squares = np.zeros(shape), np.full(shape, 0.1)
    for choices, right in examples:
        odds = np.exp([sum(weights[place] for place in places) / 0.8 for places in choices])
        slopes = odds / odds.sum() - np.eye(len(odds))[right]
        for places, slope in zip(choices, slopes, strict=True):
            for place in places:
                squares[place] += slope**2
                weights[place] -= rate * slope / np.sqrt(squares[place])
    return weights


def test_a_score_is_the_sum_of_its_weights_in_sixty_fourths():
    random = np.random.default_rng(0)
    slots = random.integers(0, 16, (5, 9), np.int32)
    weights = random.integers(-127, 128, (16, 32), np.int8)
    assert np.array_equal(class_scores(weights, slots), weights[slots].sum(axis=0) / 64)
    assert np.array_equal(head_scores(weights[0], slots), weights[0][slots].sum(axis=0) / 64)


def test_heads_are_learned_by_adagrad():
    slots = np.random.default_rng(0).integers(0, 16, (3, 60), np.int32)
    learner = LinearLearner((16,), NoChance())
    learner.learn_heads(slots, np.arange(0, 61, 4, dtype=np.int32))
    expected = plain_adagrad(16, 0.1, [(arcs, 0) for arcs in np.split(slots.T, 15)])
    assert_allclose(learner.stored() / 64, expected, atol=1 / 127)


def test_classes_are_learned_by_adagrad_and_an_unknown_class_teaches_nothing():
    random = np.random.default_rng(0)
    slots = random.integers(0, 16, (3, 30), np.int32)
    classes = random.integers(UNKNOWN, 4, 30, np.int32)
    learner = LinearLearner((16, 32), NoChance())
    learner.learn_classes(slots, classes, 4)
    examples = [
        ([[(slot, choice) for slot in own] for choice in range(4)], right)
        for own, right in zip(slots.T, classes, strict=True)
        if right != UNKNOWN
    ]
    assert_allclose(learner.stored() / 64, plain_adagrad((16, 32), 0.15, examples), atol=1 / 127)
