import math

import numpy as np
import pytest

from tests.support.trees import conllu, sentences
from treeproof.methods.method import Query
from treeproof.methods.predictions import NONE, Predictions
from treeproof.methods.second_opinions import Evidence
from treeproof.trees.tree import Opinion

[TREE] = sentences(conllu("a/X/0/root b/X/1/obj c/X/2/obj"))


class Fixed:
    """Gives any obj 0.5 and anything else 0.2. It proposes obl of word 1, with 0.3."""

    labels = ("obj", "obl", "obl:tmod", "root")
    label_depth = "base"

    def predict(self, trees, query):
        labels = [label for tree in trees for label in tree.deprels]
        found = Predictions.blank(len(labels), query.alternatives)
        found.scores[:] = [0.5 if label == "obj" else 0.2 for label in labels]
        if query.alternatives and query.revisions != "none":
            found.heads[:, 0], found.labels[:, 0], found.revision_scores[:, 0] = 1, 1, 0.3
        return found


def weighed(*opinions, revisions="tree", word=3):
    """Each opinion is of one word: its head, its label, and the factor that it multiplies by."""
    own = []
    for head, label, _ in opinions:
        heads, labels = [*TREE.heads], [*TREE.deprels]
        heads[word - 1], labels[word - 1] = head, label
        own.append(Opinion("", heads, labels))
    evidence = Evidence(Fixed(), [TREE], [own], Query(revisions, 2))
    found = evidence.weighed([math.log(factor) for *_, factor in opinions]).part(word - 1, word)
    columns = found.heads[0], found.labels[0], found.revision_scores[0].astype(float).round(4)
    revised = [(h, Fixed.labels[n], p) for h, n, p in zip(*columns, strict=True) if h != NONE]
    return round(float(found.scores[0]), 4), revised


def test_agreement_multiplies_the_odds():
    assert weighed((2, "obj:x", 3)) == (0.75, [(1, "obl", 0.15)])


def test_a_dissent_becomes_a_revision():
    # It gains 0.5 * (3 - 1), so everything is divided by 2.
    assert weighed((1, "obj", 3)) == (0.25, [(1, "obj", 0.5), (1, "obl", 0.15)])


def test_a_dissent_joins_the_same_revision_and_brings_its_subtype():
    assert weighed((1, "obl:tmod", 6)) == (0.25, [(1, "obl:tmod", 0.65)])


def test_two_parsers_that_agree_multiply():
    assert weighed((1, "obl", 2), (1, "obl", 3)) == weighed((1, "obl", 6))


@pytest.mark.parametrize("opinion", [(0, "unaligned", 9), (0, "unaligned:obl", 9), (1, "obj", 1)])
def test_no_opinion_or_no_weight_changes_nothing(opinion):
    assert weighed(opinion) == (0.5, [(1, "obl", 0.3)])


@pytest.mark.parametrize(
    ("revisions", "head", "label", "is_offered"),
    [
        ("tree", 3, "obj", False),
        ("any", 3, "obj", True),
        ("any", 0, "root", False),
        ("all", 0, "root", True),
        ("none", 1, "root", False),
        ("all", 1, "unheard-of", False),
    ],
)
def test_a_dissent_counts_even_where_it_cannot_be_offered(revisions, head, label, is_offered):
    score, revised = weighed((head, label, 11), revisions=revisions, word=2)
    assert score == pytest.approx(0.5 / (6 if label == "obj" else 3), abs=1e-4)
    assert ((head, label) in [each[:2] for each in revised]) == is_offered
    assert np.sum([score, *(each[2] for each in revised)]) <= 1
