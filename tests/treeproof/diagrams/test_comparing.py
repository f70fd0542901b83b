import pytest

from benchmarks.school.notation import DEVELOPMENT
from tests.support.trees import KETTLE, OTTERS, batches, conllu
from treeproof.diagrams.comparing.comparison import MEASURES, compare
from treeproof.errors import InputError

WITH_A_SPOON = "Eat/VERB/0/root soup/NOUN/1/obj with/ADP/4/case spoons/NOUN/1/obl"
SOUP_WITH = "Eat/VERB/0/ROOT soup/NOUN/1/dobj with/ADP/2/prep spoons/NOUN/3/pobj"
SOUP_AS_ADVERB = WITH_A_SPOON.replace("1/obj", "1/advmod")


def compared(first, second, **options):
    return compare(batches(conllu(*first)), batches(conllu(*second)), **options)


def measures(figures):
    return [figures[name] for name in MEASURES]


def test_the_same_sentences_in_two_schemes_agree():
    ud, spacy = (batches("".join(e.conllu(s) for e in DEVELOPMENT)) for s in ("ud", "spacy"))
    comparison = compare(ud, spacy)
    assert measures(comparison["summary"]) == [100, 100, 100]
    assert (comparison["summary"]["sentences"], comparison["differences"]) == (100, [])


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (WITH_A_SPOON, SOUP_WITH, [75, 100, 75]),
        (WITH_A_SPOON, SOUP_AS_ADVERB, [75, 75, 75]),
        ("worn/ADJ/2/amod hats/NOUN/0/root", "worn/VERB/2/amod hats/NOUN/0/root", [100, 50, 100]),
    ],
    ids=["another parent", "another slot", "another orientation"],
)
def test_each_measure_counts_its_own_kind_of_difference(first, second, expected):
    assert measures(compared([first], [second])["summary"]) == expected


def test_figures_are_by_word_by_sentence_and_by_length():
    comparison = compared([WITH_A_SPOON, "Go/VERB/0/root"], [SOUP_WITH, "Go/VERB/0/root"])
    assert comparison["summary"]["inheritance"] == 80
    assert comparison["summary"]["sentence_means"]["inheritance"] == 87.5
    by_length = [(each["length"], each["inheritance"]) for each in comparison["by_length"]]
    assert by_length == [("1-2", 100), ("3-6", 75)]


def test_a_difference_names_its_words_and_marks_them_in_both_diagrams():
    [difference] = compared([KETTLE, WITH_A_SPOON], [KETTLE, SOUP_WITH])["differences"]
    [word] = difference["words"]
    assert (word["first"]["parent"], word["second"]["parent"]) == (1, 2)
    for [diagram] in (difference["first"], difference["second"]):
        assert 'data-id="3" class="suspect"' in diagram["svg"]


def test_top_keeps_those_that_differ_most():
    upside_down = "Otters/NOUN/3/compound stack/NOUN/3/compound pebbles/NOUN/0/root"
    comparison = compared([WITH_A_SPOON, OTTERS], [SOUP_WITH, upside_down], top=1)
    assert comparison["summary"]["differing"] == 2
    assert [each["text"] for each in comparison["differences"]] == ["Otters stack pebbles"]


def test_other_tokens_are_aligned_by_their_characters():
    whole = "well-known/ADJ/2/amod men/NOUN/3/nsubj ran/VERB/0/root"
    split = "well/ADV/3/advmod -/PUNCT/3/punct known/ADJ/4/amod men/NOUN/5/nsubj ran/VERB/0/root"
    summary = compared([whole], [split])["summary"]
    assert (summary["words"], measures(summary)) == (3, [100, 100, 100])


def test_other_sentence_breaks_are_aligned_too():
    joined = "Stop/VERB/0/root go/VERB/1/parataxis"
    summary = compared([joined, KETTLE], ["Stop/VERB/0/root", "go/VERB/0/root", KETTLE])["summary"]
    assert (summary["sentences"], summary["words"], summary["differing"]) == (2, 6, 0)


def test_a_sentence_that_one_parse_lacks_is_left_out_with_a_warning():
    comparison = compared([KETTLE, OTTERS, WITH_A_SPOON], [KETTLE, WITH_A_SPOON])
    assert (comparison["summary"]["sentences"], comparison["summary"]["differing"]) == (2, 0)
    [warning] = comparison["warnings"]
    assert warning["line"] == 6
    assert '"Otters stack pebbles" is not in the other parse' in warning["message"]


def test_parses_of_different_texts_are_refused():
    with pytest.raises(InputError, match="no sentence in common"):
        compared([KETTLE], [OTTERS])
