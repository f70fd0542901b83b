import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.treeproof.methods.contrast.samples import heads, is_tree, seeded, trees
from treeproof.methods.calibration import Calibration
from treeproof.methods.predictions import Predictions
from treeproof.methods.repair import choose, repair
from treeproof.trees.corrections import Revision


def chosen(given_heads, proposals, threshold=0.5):
    """`proposals` has each word's probability, and then its revisions as (head, probability)."""
    predictions = Predictions.blank(len(given_heads), 3)
    predictions.scores[:] = 1
    for word, (probability, *revisions) in proposals.items():
        predictions.scores[word - 1] = probability
        for place, (head, chance) in enumerate(revisions):
            predictions.heads[word - 1, place], predictions.labels[word - 1, place] = head, 0
            predictions.revision_scores[word - 1, place] = chance
    return choose(given_heads, predictions, ["dep"], threshold)


def applied(given_heads, changes):
    moved = {word: revision.head for word, revision in changes.items()}
    assert list(changes) == sorted(changes)
    return [moved.get(word, head) for word, head in enumerate(given_heads, 1)]


@pytest.mark.parametrize(
    ("before", "proposals", "after"),
    [
        pytest.param([0, 1, 1], {3: (0.1, (2, 0.8))}, [0, 1, 2], id="a sure move"),
        pytest.param([0, 1, 1], {3: (0.3, (2, 0.7))}, [0, 1, 1], id="too small a lead"),
        pytest.param([0, 1, 1], {2: (0, (0, 1))}, [0, 1, 1], id="no second root"),
        pytest.param([0, 1, 2], {2: (0, (3, 1))}, [0, 1, 2], id="no cycle"),
        pytest.param([0, 1, 1], {1: (0, (2, 1)), 2: (0, (0, 1))}, [2, 0, 1], id="a new root"),
        pytest.param([0, 1, 2], {2: (0, (3, 1)), 3: (0.4, (1, 0.6))}, [0, 3, 1], id="a swap"),
        pytest.param(
            [0, 1, 2], {2: (0.1, (3, 0.7)), 3: (0.6, (1, 0.4))}, [0, 1, 2], id="an unsure partner"
        ),
        pytest.param(
            [0, 1, 2, 1],
            {2: (0, (3, 1)), 3: (0.1, (2, 0.5), (4, 0.4))},
            [0, 3, 4, 1],
            id="a partner's second choice",
        ),
        pytest.param([0, 1, 1], {2: (0, (3, 0.8)), 3: (0, (2, 0.9))}, [0, 1, 2], id="the surer"),
        pytest.param([0, 0], {2: (0, (1, 1))}, [0, 1], id="one root fewer"),
    ],
)
def test_which_revisions_are_applied(before, proposals, after):
    assert applied(before, chosen(before, proposals)) == after


def test_a_change_has_its_label_and_probability():
    assert chosen([0, 1], {2: (0, (1, 0.75))}) == {2: Revision(1, "dep", 0.75)}


def assert_valid(before, changes):
    after = applied(before, changes)
    assert is_tree(after)
    assert 1 <= after.count(0) <= before.count(0)


@seeded
@given(heads(longest=8), st.randoms(use_true_random=False), st.floats(-1, 1))
def test_whatever_is_proposed_a_tree_is_left(before, random, threshold):
    for _ in range(10):
        proposals = {}
        for word in range(1, len(before) + 1):
            others = [head for head in range(len(before) + 1) if head != word]
            chances = sorted((random.random() for _ in range(random.randint(0, 3))), reverse=True)
            proposals[word] = (
                random.random() / 4,
                *((random.choice(others), c) for c in chances),
            )
        assert_valid(before, chosen(before, proposals, threshold))


@seeded
@given(st.lists(trees(), max_size=4), st.sampled_from([None, -1, 0, 0.2]))
def test_a_models_repairs_leave_trees_and_do_not_depend_on_the_batch(model, sentences, threshold):
    for sentence, changes in zip(sentences, repair(model, sentences, threshold), strict=True):
        assert_valid(sentence.heads, changes)
        assert [changes] == repair(model, [sentence], threshold)


def test_a_label_that_was_spoiled_is_put_back_unless_the_profile_says_no(model, example_trees):
    sentence = next(each for each in example_trees if each.deprels[0] == "det").compact()
    sentence.deprels = ["punct", *sentence.deprels[1:]]
    [(word, revision)] = repair(model, [sentence])[0].items()
    assert (word, revision.head, revision.deprel) == (1, sentence.heads[0], "det")
    cautious = Calibration((0, 1, 0, 0, 0, 0, 0), None, (0, 1), threshold=1)
    assert repair(model, [sentence], calibration=cautious) == [{}]
    assert repair(model, [sentence], 0.5, cautious) != [{}]
