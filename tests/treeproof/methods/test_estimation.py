import pytest

from tests.support.trees import conllu, sentences
from treeproof.errors import InputError
from treeproof.methods.estimate import Estimate
from treeproof.methods.estimation import calibration_of, estimate
from treeproof.methods.false_alarms import FalseAlarms, Rejections
from treeproof.methods.method import Query
from treeproof.methods.predictions import Predictions
from treeproof.trees.tree import Opinion

# At a doubt of 0.1, 2% of right arcs are rejected, and a good parser errs in 5% of the words.
RATES = FalseAlarms(per_doubt=0.4, least_doubt=0.05, errors_per_doubt=0.5, errors_per_excess=4)
RIGHT, WRONG = sentences(conllu("a/X/0/root", "a/X/0/dep"))


class Doubting:
    """Gives 0.9 to the label root, and 0.01 to any other."""

    labels = ("dep", "root")
    label_depth = "base"

    def predict(self, trees, query):
        found = Predictions.blank(len(trees), query.alternatives, 1)
        for row, tree in enumerate(trees):
            is_right = tree.deprels[0] == "root"
            found.scores[row] = found.member_scores[row] = 0.9 if is_right else 0.01
            found.heads[row, :1], found.labels[row, :1] = 0, not is_right
            found.revision_scores[row, :1] = 0.01 if is_right else 0.9
        return found


def parse(rejected, words=10_000):
    return [WRONG] * rejected + [RIGHT] * (words - rejected)


@pytest.mark.parametrize(
    ("rejected", "las", "lead"),
    [(0, 95, 1), (200, 95, 1), (280, 91.8, 1), (330, 89.8, 0.3), (450, 85, 0.1)],
)
def test_the_excess_over_the_false_alarms_decides(rejected, las, lead):
    found = estimate(Doubting(), RATES, parse(rejected))
    assert (found.las, found.lead) == (las, lead)
    calibrated = calibration_of(found).predict(Doubting(), parse(rejected), Query())
    assert 100 * calibrated.scores.mean() == pytest.approx(las, abs=0.1)


def test_a_model_that_sees_all_errors_does_not_blame_the_right_arcs():
    found = estimate(Doubting(), RATES, parse(3000))
    calibrated = calibration_of(found).predict(Doubting(), [RIGHT], Query())
    assert calibrated.scores[0] > 0.7


def test_a_smaller_sample_needs_a_larger_excess():
    assert estimate(Doubting(), RATES, parse(66, 2000)).lead == 1
    assert estimate(Doubting(), RATES, parse(1000, 1999)) is None


def test_a_poor_second_parser_gets_little_weight_and_good_ones_share_theirs():
    def weights(*others):
        opinions = [
            [Opinion("", t.heads, t.deprels) for t in trees] for trees in zip(*others, strict=True)
        ]
        return estimate(Doubting(), RATES, parse(200), opinions).weights

    assert weights(parse(100), parse(700)) == (4, 0.1)
    assert weights(parse(100), parse(100)) == (2.5, 2.5)


def test_rejections_are_counted_with_the_models_doubt():
    found = Rejections.of(Doubting().predict(parse(30, 1000), Query("all")))
    assert found == pytest.approx((1000, 0.03, 0.1), abs=1e-6)


@pytest.mark.parametrize(
    ("words", "share", "per_doubt"),
    [(10_000, 0.02, 0.4), (10_000, 0.045, 0.8), (10_000, 0.0075, 0.2), (500, 0.044, 0.48)],
)
def test_held_out_trees_move_the_rate_the_more_the_more_words_they_have(words, share, per_doubt):
    assert RATES.fitted_to(Rejections(words, share, 0.1)) == RATES._replace(per_doubt=per_doubt)


def test_a_token_gives_the_estimate_back():
    found = Estimate(78.9, -0.11, 0.75, 0.1, (4.0, 0.13))
    assert Estimate.from_token(found.token) == found


@pytest.mark.parametrize("token", ["", "1_2_3", "nan_1_1_1", "1e9_1_1_1", "1_1_1_1\n", None])
def test_a_bad_token_is_refused(token):
    with pytest.raises(InputError, match="not the token"):
        Estimate.from_token(token)
