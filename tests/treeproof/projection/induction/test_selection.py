import numpy as np
import pytest

from tests.support.parallel import parse_of, words_of
from treeproof.projection.induction import selection
from treeproof.projection.induction.graph import Graph
from treeproof.projection.induction.selection import Choices

WORDS = words_of("big/ADJ dogs/NOUN bark/VERB")


def graph(*arcs):
    """Of (head, dependent, label, weight)."""
    names = sorted({arc[2] for arc in arcs})
    columns = np.array([(h, d, names.index(label)) for h, d, label, _ in arcs], np.int64)
    return Graph(*columns.reshape(-1, 3).T.copy(), np.array([float(a[3]) for a in arcs]), names)


CLEAR = graph((2, 1, "amod", 24), (3, 2, "nsubj", 24), (0, 3, "root", 24))
# The links favour an adjective on the verb.
MISLED = graph((2, 1, "amod", 4), (3, 1, "amod", 9), (3, 2, "nsubj", 16), (0, 3, "root", 16))


def learned(graphs, k, by="tags", rounds=10):
    choices = selection.choices([(WORDS, each) for each in graphs], k, by)
    return selection.select(lambda: [choices], rounds)


@pytest.mark.parametrize(
    ("rounds", "expected"),
    # Word 0 has type 1, word 1 has 1 or 2, and word 2 has 2 or 3. In the second round, word 1
    # shares its count 3:2 and word 2 shares its own 2:1.
    [(1, [1.5, 1, 0.5]), (2, [1 + 3 / 5, 2 / 5 + 2 / 3, 1 / 3])],
)
def test_each_word_shares_one_count_by_the_types_probabilities(rounds, expected):
    types = np.array([1, 1, 2, 2, 3])
    whole = [Choices(np.array([0, 1, 1, 2, 2]), types, types)]
    parts = [
        Choices(np.array([0, 1, 1]), types[:3], types[:3]),
        Choices(np.array([0, 0]), types[3:], types[3:]),
    ]
    for corpus in (whole, parts):
        found = selection.select(corpus.copy, rounds)
        assert found.of_types[1:4] * 3 == pytest.approx(expected)
        assert found.least * 3 == pytest.approx(expected[-1])


def test_the_candidates_are_the_arcs_of_the_k_best_trees():
    assert selection.k_best_arcs(MISLED, 3, k=1).tolist() == [1, 2, 3]
    assert selection.k_best_arcs(MISLED, 3, k=2).tolist() == [0, 1, 2, 3]


def test_an_arc_weighs_the_root_of_s_times_p_and_an_unseen_type_half_the_least():
    weights = selection.reweighted(MISLED, WORDS, learned([CLEAR], 1), "tags")
    assert weights == pytest.approx([2 / 3, 3 / 3 / 2, 4 / 3, 4 / 3])


def test_what_other_sentences_show_overrules_the_links():
    assert selection.final_tree(MISLED, WORDS, None, "tags").heads == [3, 3, 0]
    found = selection.final_tree(MISLED, WORDS, learned([CLEAR, CLEAR, MISLED], 2), "tags")
    assert found == parse_of("2:amod 3:nsubj 0:root")


def test_types_of_lemmas_do_not_carry_over_to_other_words():
    others, probabilities = words_of("old/ADJ cats/NOUN purr/VERB"), learned([CLEAR], 1, "lemmas")
    assert selection.final_tree(MISLED, WORDS, probabilities, "lemmas").heads == [2, 3, 0]
    assert selection.final_tree(MISLED, others, probabilities, "lemmas").heads == [3, 3, 0]


def test_a_sentence_with_no_links_gets_its_tree_from_the_types():
    words = words_of("bark/VERB big/ADJ dogs/NOUN")
    found = selection.final_tree(graph(), words, learned([CLEAR], 1), "tags")
    assert found == parse_of("0:root 3:dep 1:dep")
