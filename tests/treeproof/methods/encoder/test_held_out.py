from hypothesis import given
from hypothesis import strategies as st

from tests.support.trees import TREEBANK, conllu, is_tree, sentences, trees
from treeproof.methods.contrast.method import CONTRAST
from treeproof.methods.encoder.held_out import simulate_parse, split


@given(st.lists(trees(longest=30), min_size=1, max_size=60))
def test_no_held_out_sentence_is_trained_on_and_no_other_is_lost(texts):
    given_trees = sentences(conllu(*texts))
    known, held = split(given_trees)
    held_words = [tuple(tree.forms) for tree in held]
    assert len({*held_words}) == len(held)
    assert known == [tree for tree in given_trees if tuple(tree.forms) not in held_words]
    assert 10 * sum(map(len, held)) <= sum(map(len, given_trees))


def test_a_simulated_parse_is_valid_and_has_some_wrong_tags_and_arcs(grammar):
    text = TREEBANK.read_text()
    gold = sentences(text)
    # With other sentences' words, the model is as unsure as it would be of unseen text.
    held = sentences(text.replace("e", "ë").replace("sënt_id", "sent_id"))
    for tree, right in zip(held, gold, strict=True):
        tree.deprels = right.deprels
    parsed = simulate_parse(held, gold, grammar.part(CONTRAST))
    assert all(is_tree(list(tree.heads)) for tree in parsed)
    for column in "heads", "upos":
        pairs = zip(parsed, gold, strict=True)
        changed = sum(list(getattr(a, column)) != list(getattr(b, column)) for a, b in pairs)
        assert 0 < changed < len(gold) / 2
    assert [tree.heads for tree in held] == [tree.heads for tree in gold]
