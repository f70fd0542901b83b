from hypothesis import given
from hypothesis import strategies as st

from tests.support.trees import conllu, sentences, trees
from treeproof.methods.held_out import split


@given(st.lists(trees(longest=30), min_size=1, max_size=60))
def test_no_held_out_sentence_is_trained_on_and_no_other_is_lost(texts):
    given_trees = sentences(conllu(*texts))
    known, held = split(given_trees, 3000, 0.1)
    held_words = [tuple(tree.forms) for tree in held]
    assert len({*held_words}) == len(held)
    assert known == [tree for tree in given_trees if tuple(tree.forms) not in held_words]
    assert 10 * sum(map(len, held)) <= sum(map(len, given_trees))
