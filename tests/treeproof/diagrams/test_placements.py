import pytest

import treeproof
from benchmarks.school.notation import DEVELOPMENT, EXAMPLES, ROWS, TEST
from tests.support.trees import conllu
from tests.treeproof.diagrams.samples import HARDER, drawn, drawn_words, placed, texts

KNOWN = [*DEVELOPMENT, *HARDER]


def wrong(examples, **columns):
    return [
        (scheme, example.text)
        for scheme in ROWS
        for example in examples
        if placed(treeproof.diagram(example.conllu(scheme, **columns))[0]) != example.placements()
    ]


def test_each_sentence_has_its_placements_in_all_three_schemes():
    assert wrong(KNOWN) == []


def test_penn_tags_alone_are_enough():
    assert wrong(KNOWN, upos=False) == []


def test_universal_tags_alone_are_enough_for_school_sentences():
    assert wrong(DEVELOPMENT, xpos=False) == []


@pytest.mark.parametrize("scheme", ROWS)
def test_the_held_out_half_is_nearly_all_right(scheme):
    """Only shares are compared, so that a failure does not give its sentences away."""
    assert (len(EXAMPLES), len(TEST)) == (200, 100)
    diagrams = treeproof.diagram("".join(example.conllu(scheme) for example in TEST))
    ours = [word for diagram in diagrams for word in placed(diagram)]
    right = [word for example in TEST for word in example.placements()]
    pairs = list(zip(ours, right, strict=True))
    role_and_parent = sum(a[:3] == b[:3] for a, b in pairs) / len(pairs)
    orientation = sum(a[3] == b[3] for a, b in pairs) / len(pairs)
    assert role_and_parent >= 0.98
    assert orientation >= 0.99


def test_the_papers_own_example():
    diagram = drawn(
        "A/DT/3/det big/JJ/3/amod crowd/NN/4/nsubj turned/VBD/0/root out/RP/4/prt "
        "for/IN/4/prep the/DT/8/det parade/NN/6/pobj ././4/punct"
    )
    assert placed(diagram) == [
        (1, "modifier", 3, "diagonal"),
        (2, "modifier", 3, "diagonal"),
        (3, "subject", 4, "horizontal"),
        (4, "predicate", 0, "horizontal"),
        (5, "appended", 4, "horizontal"),
        (6, "modifier", 4, "diagonal"),
        (7, "modifier", 8, "diagonal"),
        (8, "object", 6, "horizontal"),
    ]


@pytest.mark.parametrize(
    ("sentence", "understood"),
    [
        ("Go/VB/0/root", ["(you)"]),
        ("Went/VBD/0/root", ["x"]),
        ("men/NNS/0/root I/PRP/3/nsubj met/VBD/1/rcmod", ["x", "x"]),
        ("I/PRP/4/nsubj ca/MD/4/aux n't/RB/4/neg go/VB/0/root", ["[n]"]),
    ],
)
def test_an_understood_word_is_drawn_but_has_no_placement(sentence, understood):
    diagram = drawn(sentence)
    assert [text.text for text in texts(diagram.svg) if not text.get("data-id")] == understood
    assert [each.id for each in diagram.placements] == [*range(1, len(sentence.split()) + 1)]


def test_a_gapped_clause_gets_an_understood_verb():
    diagram = drawn(
        "Tom/PROPN/2/nsubj plays/VERB/0/root tennis/NOUN/2/obj and/CCONJ/5/cc Ann/PROPN/2/conj "
        "golf/NOUN/5/orphan"
    )
    assert [each.role for each in diagram.placements[3:]] == ["conjunction", "subject", "object"]


@pytest.mark.parametrize(
    ("misc", "role"), [("SpaceAfter=No", "appended"), ("_", "modifier")], ids=["hyphen", "dash"]
)
def test_a_hyphen_joins_words_and_a_dash_does_not(misc, role):
    diagram = drawn(
        f"well/ADV/3/advmod/_/{misc} -/PUNCT/3/punct/_/{misc} known/ADJ/4/amod men/NOUN/0/root"
    )
    assert placed(diagram)[:2] == [(1, role, 3, "diagonal"), (3, "modifier", 4, "diagonal")]


def test_a_symbol_is_a_word_whatever_its_penn_tag():
    parse = conllu("him/PRON/0/root SLASH/SYM/3/cc her/PRON/1/conj")
    [diagram] = treeproof.diagram(parse.replace("SLASH\t_\tSYM\t_", "/\t_\tSYM\t,"))
    assert drawn_words(diagram.svg) == [(1, "him"), (2, "/"), (3, "her")]
