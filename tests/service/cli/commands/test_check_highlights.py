import pytest

from tests.support.trees import TREEBANK, conllu

SPOON = conllu(
    "The/DET/2/det children/NOUN/3/nsubj ate/VERB/0/root the/DET/5/det soup/NOUN/3/obj "
    "with/ADP/8/case a/DET/8/det spoon/NOUN/3/nmod ./PUNCT/3/punct"
)


@pytest.fixture
def highlighted(treeproof):
    def run(text, *options):
        options += "--treebank", TREEBANK, "--format=conllu", "--highlight"
        marked = treeproof("check", "-", *options, stdin=text.encode()).bytes
        return treeproof("strip", "-", stdin=marked).text

    return run


@pytest.mark.parametrize(("start", "end"), [("", "\n"), ("\ufeff", "\r\n"), ("# text = x\n", "\n")])
def test_one_comment_is_added_and_a_rerun_adds_none(highlighted, start, end):
    expected = f"{start}# highlight deprels = 8\n{SPOON}".replace("\n", end)
    assert highlighted((start + SPOON).replace("\n", end)) == expected
    assert highlighted(expected) == expected


def test_an_annotators_own_highlights_stay(highlighted):
    own = "# highlight deprels = 10 2\n# highlight tokens = 1-2\n"
    assert highlighted(own + SPOON) == own.replace("10 2", "2 8 10") + SPOON


def test_a_selection_says_which_words_are_highlighted(highlighted):
    assert highlighted(SPOON, "--top=0") == SPOON
    assert "# highlight deprels = 1 2 3 4 5 6 7 8 9\n" in highlighted(SPOON, "--top=100%")


def test_a_suspect_tag_highlights_its_word(highlighted):
    wrong = SPOON.replace("the\t_\tDET", "the\t_\tVERB")
    assert highlighted(wrong).startswith("# highlight tokens = 4\n# highlight deprels = ")


def test_the_route_highlights_on_request(server):
    answer = server.score(SPOON, headers={"Accept": "text/x-conllu"}, highlight="true")
    assert answer.text.startswith("# highlight deprels = 8\n1\t")


def test_other_formats_have_no_highlights(treeproof):
    assert "--format conllu" in treeproof("check", "-", "--highlight", code=2).errors
