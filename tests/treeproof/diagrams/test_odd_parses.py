from xml.etree import ElementTree

import conllu as peer
import pytest

import treeproof
from benchmarks.diagrams import is_whole
from tests.support.trees import KETTLE, conllu
from tests.treeproof.diagrams.samples import LABELS, SVG, drawn, drawn_words, nonsense, placed


@pytest.mark.parametrize(
    ("sentence", "note", "roles"),
    [
        ("Nice/ADJ/2/amod hat/NOUN/0/root", 'A fragment: "hat" has no verb.', "modifier subject"),
        (
            "Stop/VERB/0/root Go/VERB/0/root",
            "The parse has 2 roots. Each has a baseline of its own.",
            "predicate predicate",
        ),
        (
            "Go/VERB/0/root on/ADV/1/zigzag",
            'Unknown in Universal Dependencies, and drawn as a modifier: "zigzag".',
            "predicate modifier",
        ),
    ],
)
def test_an_odd_parse_gets_a_diagram_with_every_word_and_a_note(sentence, note, roles):
    diagram = drawn(sentence)
    assert diagram.notes == [note]
    assert [each.role for each in diagram.placements] == roles.split()
    assert [form for _, form in drawn_words(diagram.svg)] == diagram.text.split()


def test_punctuation_alone_gives_an_empty_picture():
    diagram = drawn("!/PUNCT/0/root")
    assert (diagram.notes, drawn_words(diagram.svg)) == (["The sentence has only punctuation."], [])


def test_a_word_under_punctuation_goes_to_the_word_above():
    diagram = drawn("Go/VERB/0/root ,/PUNCT/1/punct now/ADV/2/advmod")
    assert placed(diagram)[1] == (3, "modifier", 1, "diagonal")


@pytest.mark.parametrize(
    ("form", "shown"),
    [("</text><script>",) * 2, ('a&amp;"]]>',) * 2, ("a\x01b", "a\ufffdb"), ("猫👍",) * 2],
)
def test_a_word_stays_text(form, shown):
    diagrams = treeproof.diagram(conllu(KETTLE, KETTLE).replace("kettle", form))
    assert diagrams[0].placements[1].form == form
    assert drawn_words(diagrams[0].svg)[1] == (2, shown)
    tags = {each.tag.removeprefix(SVG) for each in ElementTree.fromstring(diagrams.to_svg()).iter()}
    assert tags == {"svg", "title", "desc", "style", "g", "line", "text"}
    assert "<script" not in diagrams.to_html()


@pytest.mark.parametrize("scheme", LABELS)
def test_any_tree_has_each_word_placed_and_drawn_once_and_no_cycle(scheme):
    for seed in range(800):
        parse, words = nonsense(seed, scheme)
        [diagram] = treeproof.diagram(parse, scheme=scheme)
        assert [(each.id, each.form) for each in diagram.placements] == words, parse
        assert drawn_words(diagram.svg) == words, parse
        parents = {0: 0} | {each.id: each.parent for each in diagram.placements}
        ancestors = set(parents)
        for _ in words:
            ancestors = {parents[word] for word in ancestors}
        assert ancestors == {0}, parse


@pytest.mark.parametrize(
    "sentence",
    [
        "that/DT/3/case who/WP/4/prep as/IN/4/case elected/VBZ/0/ROOT",
        "want/VB/0/ROOT to/TO/3/aux go/VB/1/csubj we/PRP/3/nsubj",
    ],
    ids=["a case under a case", "a subject after its infinitive"],
)
def test_a_parsers_blunder_loses_no_word(sentence):
    assert [id_ for id_, _ in drawn_words(drawn(sentence, scheme="spacy").svg)] == [1, 2, 3, 4]


@pytest.mark.parametrize("word", ["VERB/ccomp", "VERB/acl:relcl", "NOUN/nmod", "NOUN/appos"])
def test_a_thousand_words_deep_are_drawn_in_pieces(word):
    tag, label = word.split("/")
    diagram = drawn(" ".join(f"w/{tag}/{head}/{label}" for head in range(1000)))
    assert len(drawn_words(diagram.svg)) == 1000
    assert "nested deeply" in diagram.notes[-1]


@pytest.mark.parametrize("name", ["treebanks/en_ewt-dev", "parses/en_ewt-dev.spacy"])
def test_every_word_of_real_parses_is_placed_once(data, name):
    path = data / f"{name}.conllu"
    pairs = zip(peer.parse(path.read_text(encoding="utf-8")), treeproof.diagram(path), strict=True)
    assert [diagram.text for sentence, diagram in pairs if not is_whole(sentence, diagram)] == []
