import pytest

import treeproof
from benchmarks.school.notation import DEVELOPMENT, ROWS
from tests.support.trees import KETTLE
from tests.treeproof.diagrams.samples import drawn, placed, texts

# The hierarchy of the Stanford typed dependencies manual (2008).
RELATIONS = """
dep aux auxpass cop arg agent comp acomp attr ccomp xcomp complm obj dobj iobj pobj mark rel subj
nsubj nsubjpass csubj csubjpass cc conj expl mod abbrev amod appos advcl purpcl det predet preconj
infmod partmod advmod neg rcmod quantmod tmod measure nn num number prep poss possessive prt
parataxis punct ref sdep xsubj
""".split()


def test_all_55_stanford_relations_are_known():
    assert len(set(RELATIONS)) == 55
    for label in [*RELATIONS, "pcomp", "prepc"]:
        assert not drawn(f"go/VB/0/root run/VB/1/{label}", scheme="stanford").notes, label


@pytest.mark.parametrize("scheme", ROWS)
def test_the_scheme_of_a_file_is_detected(scheme):
    diagrams = treeproof.diagram("".join(example.conllu(scheme) for example in DEVELOPMENT))
    assert {diagram.scheme for diagram in diagrams} == {scheme}


def test_a_named_scheme_is_used_even_if_it_fits_badly():
    diagram = drawn("go/VERB/0/root to/ADP/1/prep bed/NOUN/2/pobj", scheme="ud")
    assert diagram.notes == [
        'Unknown in Universal Dependencies, and drawn as a modifier: "prep", "pobj".'
    ]


def test_an_unknown_scheme_is_refused():
    with pytest.raises(treeproof.InputError, match="Choose one of ud, stanford, spacy"):
        drawn(KETTLE, scheme="prague")


@pytest.mark.parametrize(
    ("basic", "collapsed"),
    [
        (
            "sat/VBD/0/root in/IN/1/prep Rome/NNP/2/pobj",
            "sat/VBD/0/root in/IN/0/erased Rome/NNP/1/prep_in",
        ),
        (
            "fled/VBD/0/root because/IN/3/mwe of/IN/1/prep it/PRP/3/pobj",
            "fled/VBD/0/root because/IN/0/erased of/IN/0/erased it/PRP/1/prep_because_of",
        ),
        (
            "left/VBD/0/root without/IN/1/prep paying/VBG/2/pcomp",
            "left/VBD/0/root without/IN/0/erased paying/VBG/1/prepc_without",
        ),
        (
            "Al/NNP/5/nsubj Bo/NNP/1/conj and/CC/1/cc Cy/NNP/1/conj ran/VBD/0/root",
            "Al/NNP/5/nsubj Bo/NNP/1/conj_and and/CC/0/erased Cy/NNP/1/conj_and ran/VBD/0/root",
        ),
        (
            "was/VBD/2/auxpass seen/VBN/0/root by/IN/2/prep Al/NNP/3/pobj",
            "was/VBD/2/auxpass seen/VBN/0/root by/IN/0/erased Al/NNP/2/agent",
        ),
        (
            "Al/NNP/3/poss 's/POS/1/possessive dog/NN/4/nsubj ran/VBD/0/root",
            "Al/NNP/3/poss 's/POS/0/erased dog/NN/4/nsubj ran/VBD/0/root",
        ),
        (
            "see/VB/0/root men/NNS/1/dobj who/WP/4/nsubj run/VBP/2/rcmod",
            "see/VB/0/root men/NNS/1/dobj who/WP/0/erased run/VBP/2/rcmod",
        ),
        (
            "is/VBZ/2/cop afraid/JJ/0/root of/IN/2/prep dogs/NNS/3/pobj at/IN/2/prep ten/CD/5/pobj",
            "is/VBZ/2/cop afraid/JJ/0/root of/IN/0/erased dogs/NNS/2/prep_of at/IN/0/erased "
            "ten/CD/2/prep_at",
        ),
        (
            "elect/VB/0/root him/PRP/1/dobj as/IN/1/prep king/NN/3/pobj",
            "elect/VB/0/root him/PRP/1/dobj as/IN/0/erased king/NN/1/prep_as",
        ),
        (
            "ran/VBD/0/root in/IN/1/prep Rome/NNP/2/pobj and/CC/3/cc Pisa/NNP/3/conj",
            "ran/VBD/0/root in/IN/0/erased Rome/NNP/1/prep_in and/CC/0/erased Pisa/NNP/3/conj_and",
        ),
        (
            "tea/NN/0/root as/RB/3/mwe well/RB/1/cc as/IN/3/mwe jam/NN/1/conj",
            "tea/NN/0/root as/RB/0/erased well/RB/0/erased as/IN/0/erased jam/NN/1/conj_and",
        ),
    ],
)
def test_the_collapsed_form_is_placed_like_the_basic_one(basic, collapsed):
    assert placed(drawn(collapsed)) == placed(drawn(basic))
    assert drawn(collapsed).notes == drawn(basic).notes


def test_a_collapsed_word_that_the_file_has_dropped_is_drawn_from_the_label():
    diagram = drawn("We/PRP/2/nsubj sat/VBD/0/root Rome/NNP/2/prep_in")
    assert {text.text: text.get("data-id") for text in texts(diagram.svg)} == {
        "We": "1",
        "sat": "2",
        "in": None,
        "Rome": "3",
    }
