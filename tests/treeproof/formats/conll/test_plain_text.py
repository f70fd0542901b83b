import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.trees import KETTLE, batches, conllu, emptied, sentences
from treeproof import InputError

TEXT = "Él vio 3 gatos , ayer .\n#lunes empieza bien\n"
WORDS = [line.split() for line in TEXT.splitlines()]


def forms(content, **options):
    return [list(each.forms) for each in sentences(content, heads="optional", **options)]


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.replace("\n", " \n\n\n"),
        TEXT.replace(" ", "  "),
        TEXT.replace(" ", "\xa0"),
        TEXT.replace(" ", "\u3000"),
        "\n" + TEXT.rstrip(),
    ],
)
def test_text_as_people_save_it_gives_the_same_words(content):
    assert forms(content) == WORDS


def test_a_legacy_encoding_must_be_named():
    assert forms(TEXT.encode("latin-1"), encoding="latin-1") == WORDS
    with pytest.raises(InputError, match="encoding"):
        forms(TEXT.encode("latin-1"))


def test_a_sentence_has_its_line_and_may_have_an_id():
    read = sentences("\nOtters stack\n# sent_id = own\nKettles hum\n", heads="optional")
    assert [(each.sent_id, each.line) for each in read] == [("2", 2), ("own", 4)]


@given(st.lists(st.lists(st.text("aé中.,'#-1", min_size=1), min_size=2), min_size=1, max_size=4))
def test_any_words_come_back(lines):
    lines = [["So", *words] for words in lines]
    assert forms("".join(" ".join(words) + "\n" for words in lines)) == lines


def test_a_number_keeps_its_no_break_space():
    assert forms("Il a 100\xa0000 amis\n") == [["Il", "a", "100\xa0000", "amis"]]


@pytest.mark.parametrize("text", ["Han bor i Lund.", "Var är du? Här", "孩子们喝汤。"])
def test_text_that_is_not_tokenised_gets_a_warning(text):
    [batch] = batches(f"{text}\n", heads="optional")
    assert [each.code for each in batch.warnings] == ["untokenised_text"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("The\nold\nkettle\nhums\n.\n", "one word on each line"),
        ("dog NN B-NP O\n" * 5, "one word on each line"),
        ("1 The\n2 kettle\n3 hums\n", "numbered"),
        ("a/DET dog/NOUN\n", "tags"),
    ],
)
def test_other_layouts_are_not_taken_for_sentences(text, cause):
    with pytest.raises(InputError, match=cause):
        forms(text)


def test_rows_whose_tabs_became_spaces_are_not_taken_for_sentences():
    assert forms(emptied(conllu(KETTLE)).replace("\t", " ")) == [
        ["The", "kettle", "hums", "softly"]
    ]


@pytest.mark.parametrize("text", [TEXT, emptied(conllu(KETTLE))])
def test_a_reader_that_needs_trees_points_to_parse(text):
    with pytest.raises(InputError, match="treeproof parse"):
        sentences(text)
