import random
from dataclasses import replace

import pytest

from tests.support.trees import TREEBANK, sentences
from treeproof.grammar.false_alarms import FALSE_ALARMS
from treeproof.methods.contrast.method import CONTRAST
from treeproof.methods.settings import Settings


def treebank(copies, mislabelled):
    """Each copy has a word spelled differently, so that no sentence is a duplicate."""
    chance, trees = random.Random(0), sentences(TREEBANK.read_text())
    labels = sorted({label for tree in trees for label in tree.deprels} - {"root"})

    def label(right):
        return chance.choice(labels) if right != "root" and chance.random() < mislabelled else right

    return [
        replace(
            tree.compact(), forms=[*tree.forms[:-1], f"{copy}"], deprels=[*map(label, tree.deprels)]
        )
        for copy in range(copies)
        for tree in trees
    ]


def rates(trees, grammar):
    return FALSE_ALARMS.build(trees, Settings(), lambda done: None, 1.0, grammar.parts).of(CONTRAST)


def test_careless_labels_in_the_treebank_are_measured_as_false_alarms(grammar):
    trees = treebank(3, mislabelled=0.1)
    found = CONTRAST.test_on_held_out(trees, lambda done: None, grammar.parts)
    assert found.words == pytest.approx(sum(map(len, trees)) / 2, abs=5)
    # A model cannot foresee the random labels, and has seen almost all else.
    assert 0.07 < found.share < 0.13
    usual, own = (
        each.expected(found.doubt) for each in (CONTRAST.false_alarms, rates(trees, grammar))
    )
    assert (usual + found.share) / 2 < own < found.share


def test_a_treebank_with_too_few_words_to_hold_out_keeps_the_usual_rates(grammar):
    assert rates(treebank(2, mislabelled=0.1), grammar) == CONTRAST.false_alarms
