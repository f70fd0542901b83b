"""A floor under the accuracy, on the example treebank, which every contributor has.

Each third of it is tested with a grammar from the other two. The floors are about two points below
what was measured, which is more than processors differ by. The real figures are in docs/.
"""

import pytest

from tests.support.trees import TREEBANK, arcs, emptied, errors, plain_text, with_mistakes
from treeproof import build_grammar

TREES = [f"{each}\n\n" for each in TREEBANK.read_text().split("\n\n") if each.strip()]


@pytest.fixture(scope="module")
def folds():
    return [
        (
            build_grammar("".join(t for n, t in enumerate(TREES) if n % 3 != fold)),
            "".join(TREES[fold::3]),
        )
        for fold in range(3)
    ]


def las(folds, parse):
    wrong = sum(errors(parse(grammar, gold), gold) for grammar, gold in folds)
    return 100 - 100 * wrong / len(arcs(TREEBANK.read_text()))


def test_parsing(folds):
    assert las(folds, lambda grammar, gold: grammar.parse(emptied(gold)).text) > 90
    assert las(folds, lambda grammar, gold: grammar.parse(plain_text(gold)).text) > 75


@pytest.mark.parametrize(("method", "floor"), [("contrast", 93), ("wall", 66)])
def test_finding_wrong_heads(folds, method, floor):
    results = (
        grammar.evaluate(with_mistakes(gold), gold, methods=method) for grammar, gold in folds
    )
    assert sum(each.methods[0].ap for each in results) / len(folds) > floor


def test_repairing_wrong_heads(folds):
    before = las(folds, lambda _, gold: with_mistakes(gold))
    after = las(folds, lambda grammar, gold: grammar.repair(with_mistakes(gold)).text)
    assert after - before > 6
