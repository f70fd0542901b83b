import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.trees import batches, conllu
from treeproof.checking.suspects import Amount, Ranking, Selection
from treeproof.compute.process_pool import in_order
from treeproof.errors import InputError
from treeproof.grammar.results import SentenceResult, WordResult


@pytest.mark.parametrize(("text", "words"), [("50", 50), ("5%", 51), ("0.1%", 2), ("100%", 1001)])
def test_a_share_is_rounded_up(text, words):
    assert Amount.parse(text).of(1001) == words


@pytest.mark.parametrize("text", ["", "-1", "0.5", "101%", "5 %", "٥"])
def test_an_amount_is_a_number_or_a_share(text):
    with pytest.raises(InputError, match="not a number such as 50"):
        Amount.parse(text)


@given(st.lists(st.tuples(st.integers(0, 5), st.booleans())), st.integers(0, 6), st.integers(0, 5))
def test_a_ranking_that_streams_equals_a_sort(words, top, threshold):
    [batch], ranking = batches(conllu("a/X/0/root")), Ranking(Selection.parse(top, threshold))
    for score, flagged in words:
        word = WordResult(1, "a", 0, "root", score, None, flagged, None, ())
        ranking.add(batch, [SentenceResult(None, 1, score, None, [word])])
    order = sorted((s, not flagged, n) for n, (s, flagged) in enumerate(words) if s <= threshold)
    assert [suspect.number for suspect in ranking.suspects()] == [n for *_, n in order[:top]]


def test_several_jobs_keep_the_order_and_read_only_a_little_ahead():
    items = iter(range(100))
    results = in_order(str, items, jobs=3)
    assert [next(results) for _ in range(5)] == ["0", "1", "2", "3", "4"]
    assert next(items) <= 5 + 2 * 3
