import pytest
from hypothesis import given
from hypothesis import strategies as st

from treeproof.columns.lemma_rules import lemma_by, rule_of

WORD = st.text("abABßİç-1", min_size=1, max_size=8)


@given(WORD, WORD)
def test_a_rule_gives_back_its_lemma(form, lemma):
    assert lemma_by(rule_of(form, lemma), form) == lemma


@pytest.mark.parametrize(
    ("form", "lemma", "other", "expected"),
    [
        ("Cities", "city", "ladies", "lady"),
        ("gemacht", "machen", "gesagt", "sagen"),
        ("PARIS", "Paris", "rome", "Rome"),
        ("cities", "city", "dogs", None),
    ],
)
def test_a_rule_carries_over_to_other_words(form, lemma, other, expected):
    assert lemma_by(rule_of(form, lemma), other) == expected
