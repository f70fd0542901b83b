from tests.support.trees import TREEBANK, is_tree, sentences
from treeproof.methods.contrast.method import CONTRAST
from treeproof.methods.encoder.simulated_parse import simulate_parse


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
