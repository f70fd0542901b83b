"""Constructions whose parse does not show how a school grammar draws them."""

import pytest

from tests.treeproof.diagrams.samples import drawn, texts

MILL = "The/DT/3/det old/JJ/3/amod mill/NN/{} -/:/3/punct it/PRP/{}"


def roles(diagram):
    forms = {0: None} | {each.id: each.form for each in diagram.placements}
    return {each.form: (each.role, forms[each.parent]) for each in diagram.placements}


def understood(diagram):
    return [text.text for text in texts(diagram.svg)].count("x")


@pytest.mark.parametrize(
    "labels", [("nsubj:pass", "aux:pass"), ("expl", "aux:pass"), ("nsubjpass", "auxpass")]
)
def test_it_stands_for_the_clause_after_a_passive(labels):
    diagram = drawn(
        f"It/PRP/4/{labels[0]} can/MD/4/aux be/VB/4/{labels[1]} proved/VBN/0/root "
        "they/PRP/6/nsubj met/VBD/4/ccomp"
    )
    assert (roles(diagram)["It"], understood(diagram)) == (("expletive", "proved"), 1)


def test_it_stays_the_subject_where_it_is_the_one_who_hears():
    sentence = (
        "It/PRP/3/nsubj:pass was/VBD/3/aux:pass told/VBN/0/root we/PRP/5/nsubj met/VBD/3/ccomp"
    )
    assert roles(drawn(sentence))["It"] == ("subject", "told")


@pytest.mark.parametrize(
    "sentence",
    [
        MILL.format("0/root", "7/nsubj is/VBZ/7/cop empty/JJ/3/parataxis"),
        MILL.format("0/root", "7/nsubj is/VBZ/7/cop empty/JJ/3/appos"),
        MILL.format("7/dislocated", "7/nsubj is/VBZ/7/cop empty/JJ/0/root"),
        MILL.format("0/ROOT", "6/nsubj is/VBZ/3/ccomp empty/JJ/6/acomp"),
        MILL.format("6/dep", "6/nsubj is/VBZ/0/ROOT empty/JJ/6/acomp"),
        MILL.format("6/nsubj", "6/nsubj is/VBZ/0/ROOT empty/JJ/6/acomp"),
    ],
)
def test_a_noun_phrase_before_a_dash_and_a_clause_is_detached(sentence):
    diagram = drawn(sentence)
    assert (roles(diagram)["mill"], roles(diagram)["is"]) == (
        ("detached", None),
        ("predicate", None),
    )
    assert (understood(diagram), diagram.notes) == (0, [])


@pytest.mark.parametrize(
    "subject",
    [
        "Head/NNP/4/nmod:desc of/IN/3/case Sales/NNP/1/nmod Ann/NNP/6/nsubj Lee/NNP/4/flat",
        "Head/NNP/4/compound of/IN/3/case Sales/NNP/1/nmod Ann/NNP/6/nsubj Lee/NNP/4/flat",
        "Head/NNP/6/nsubj of/IN/3/case Sales/NNP/1/nmod Ann/NNP/1/flat Lee/NNP/1/flat",
        "Head/NNP/5/compound of/IN/1/prep Sales/NNP/2/pobj Ann/NNP/5/compound Lee/NNP/6/nsubj",
        "Head/NNP/5/nn of/IN/1/prep Sales/NNP/2/pobj Ann/NNP/5/nn Lee/NNP/6/nsubj",
    ],
)
def test_a_title_keeps_its_phrase_and_the_name_is_in_apposition(subject):
    assert roles(drawn(f"{subject} spoke/VBD/0/root")) == {
        "Head": ("subject", "spoke"),
        "of": ("modifier", "Head"),
        "Sales": ("object", "of"),
        "Ann": ("appended", "Lee"),
        "Lee": ("appended", "Head"),
        "spoke": ("predicate", None),
    }


def test_it_stays_the_subject_before_an_aside():
    sentence = "It/PRP/3/nsubj:pass was/VBD/3/aux:pass sold/VBN/0/root ,/,/3/punct I/PRP/6/nsubj"
    assert roles(drawn(f"{sentence} think/VBP/3/ccomp"))["It"] == ("subject", "sold")


def test_another_name_with_a_phrase_is_a_modifier():
    found = roles(
        drawn("Bank/NNP/4/compound of/IN/3/case Wales/NNP/1/nmod Tower/NNP/5/nsubj fell/VBD/0/root")
    )
    assert (found["Bank"], found["of"]) == (("modifier", "Tower"), ("modifier", "Bank"))


@pytest.mark.parametrize(
    ("rest", "count"),
    [
        ("you/PRP/4/nsubj tried/VBD/2/ccomp", 1),
        ("it/PRP/5/nsubj is/VBZ/5/cop late/JJ/2/ccomp", 1),
        ("there/EX/4/expl is/VBZ/2/ccomp time/NN/4/nsubj", 1),
        ("that/IN/5/mark you/PRP/5/nsubj tried/VBD/2/ccomp", 0),
        ("who/WP/4/nsubj tried/VBD/2/ccomp", 0),
        ("how/WRB/4/advmod hard/RB/6/advmod you/PRP/6/nsubj tried/VBD/2/ccomp", 0),
        ("to/IN/4/case whom/WP/6/obl you/PRP/6/nsubj spoke/VBD/2/ccomp", 0),
        ('"/PUNCT/5/punct We/PRP/5/nsubj tried/VBD/2/ccomp', 0),
        ("exactly/RB/4/advmod what/WP/6/obj you/PRP/6/nsubj did/VBD/2/ccomp", 0),
        ("to/TO/4/mark try/VB/2/xcomp", 0),
    ],
)
def test_an_x_stands_for_an_omitted_that(rest, count):
    assert understood(drawn(f"I/PRP/2/nsubj said/VBD/0/root {rest}")) == count
