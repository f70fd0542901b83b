import sys

import conllu as peer
import pytest

import treeproof
from tests.support.trees import GOLD, KETTLE, conllu
from tests.treeproof.diagrams.samples import placed
from treeproof.diagrams.spacy_input import parse_text


def test_a_path_text_and_token_lists_give_the_same_placements():
    text = GOLD.read_text(encoding="utf-8")
    results = [[*map(placed, treeproof.diagram(each))] for each in (GOLD, text, peer.parse(text))]
    assert results[0] == results[1] == results[2]
    assert results[0][0][1] == (2, "subject", 3, "horizontal")


def test_a_broken_sentence_is_skipped_and_named():
    diagrams = treeproof.diagram(conllu(KETTLE.replace("/2/", "/9/"), KETTLE))
    assert [diagram.line for diagram in diagrams] == [6]
    assert [problem.line for problem in diagrams.problems] == [1]


def test_a_doc_or_a_span_of_spacys_is_drawn():
    spacy = pytest.importorskip("spacy")
    doc = spacy.tokens.Doc(
        spacy.vocab.Vocab(),
        words=["Birds", "sing", "\n", "Cats", "purr"],
        heads=[1, 1, 1, 4, 4],
        deps=["nsubj", "ROOT", "dep", "nsubj", "ROOT"],
    )
    assert [diagram.text for diagram in treeproof.diagram(doc)] == ["Birds sing", "Cats purr"]
    [diagram] = treeproof.diagram(doc[3:])
    assert placed(diagram) == [(1, "subject", 2, "horizontal"), (2, "predicate", 0, "horizontal")]
    with pytest.raises(treeproof.InputError, match="has not parsed"):
        treeproof.diagram(spacy.tokens.Doc(doc.vocab, words=["Birds", "sing"]))


def test_without_spacy_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "spacy", None)
    with pytest.raises(treeproof.InputError, match=r"pip install \"\.\[spacy\]"):
        parse_text("Birds sing.")
