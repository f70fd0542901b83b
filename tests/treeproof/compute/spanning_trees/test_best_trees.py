"""The tree algorithms, held to brute force."""

from itertools import product

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.parallel import crosses
from tests.support.trees import is_tree
from treeproof.compute.spanning_trees.eisner import best_projective_tree
from treeproof.compute.spanning_trees.k_best import best_trees


def ranked(arcs, words, k):
    heads, dependents, weights = np.array(arcs, np.int64).reshape(-1, 3).T.copy()
    return [*map(tuple, best_trees(heads, dependents, weights.astype(float), words, k).tolist())]


def all_trees(arcs, words):
    into = [[n for n, arc in enumerate(arcs) if arc[1] == word + 1] for word in range(words)]
    return [tree for tree in product(*into) if is_tree([arcs[n][0] for n in tree])]


@st.composite
def graphs(draw):
    """With parallel arcs and many ties. Powers of two at the top keep the scaling exact."""
    words, top = draw(st.integers(1, 6)), draw(st.sampled_from([1, 4, 64]))
    arcs = []
    for word in range(1, words + 1):
        heads = st.sampled_from([head for head in range(words + 1) if head != word])
        arcs += draw(
            st.lists(
                st.tuples(heads, st.just(word), st.integers(-top, top)), min_size=1, max_size=4
            )
        )
    return draw(st.permutations([*arcs, (0, 1, top)])), words


@settings(max_examples=300)
@given(graphs(), st.sampled_from([1, 2, 3, 10, 100]))
def test_the_k_best_trees_are_those_of_brute_force(graph, k):
    arcs, words = graph
    found, possible = ranked(arcs, words, k), all_trees(arcs, words)

    def weights(trees):
        return [sum(arcs[n][2] for n in tree) for tree in trees]

    assert len({*found}) == len(found)
    assert {*found} <= {*possible}
    assert weights(found) == sorted(weights(possible), reverse=True)[:k]


def test_a_second_root_is_never_taken_however_heavy():
    assert ranked([(0, 1, 9), (0, 2, 8), (1, 2, 1), (2, 1, 1)], 2, 5) == [(0, 2), (3, 1)]


def test_a_graph_with_a_word_out_of_reach_has_no_tree():
    assert ranked([(0, 1, 1), (2, 3, 1), (3, 2, 1)], 3, 1) == []
    assert ranked([(0, 1, 1), (2, 3, 1), (3, 2, 1)], 3, 5) == []


def trees_over(words):
    return [heads for heads in product(range(words + 1), repeat=words) if is_tree(heads)]


def test_the_best_projective_tree_is_that_of_brute_force():
    random = np.random.default_rng(7)
    for words in range(1, 6):
        projective = [heads for heads in trees_over(words) if not crosses(heads)]
        for scores in random.normal(size=(20, words + 1, words + 1)):
            totals = scores[np.arange(1, words + 1), projective].sum(1)
            assert tuple(best_projective_tree(scores)) == projective[totals.argmax()]
