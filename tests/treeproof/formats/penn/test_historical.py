import pytest

from tests.support.penn import read, report, reported
from tests.support.trees import FIELD
from treeproof.formats.penn.brackets import write_penn

HISTORICAL, CONTROL = ((FIELD / f"psd-{n}.psd").read_text() for n in ("id-and-traces", "control"))


def test_ids_codes_and_traces_are_no_words():
    trees, problems, warnings = read(HISTORICAL)
    assert [tree.root for tree in trees] == [tree.root for tree in read(CONTROL)[0]]
    assert (sum(len(tree.words) for tree in trees), problems, warnings) == (14, [], [])
    assert [tree.sent_id for tree in trees] == ["MILL,1.1", "MILL,2.2", "MILL,3.3"]
    assert [text.lower() for _, text in reported(HISTORICAL)] == ["the old mill"]


@pytest.mark.parametrize(
    "leaf", ["NP *T*-1", "C 0", "WNP-1 0", "NP-SBJ *", "CP *ICH*-2", "VB *", "NP *speaker*"]
)
def test_each_kind_of_trace(leaf):
    [tree], _, _ = read(
        f"( (IP (N snow) ({leaf})) (METADATA (YEAR 1200)) (CODING-IP a:b) (ID A,1))"
    )
    label, word = leaf.split()
    assert (tree.words, write_penn(tree.root)) == (
        ["snow"],
        f"( (IP (N snow) ({label} (-NONE- {word}))))",
    )


def test_a_zero_or_a_star_is_a_word_elsewhere():
    [tree], _, _ = read("( (NP (CD 0) (SYM *) (NN 0) (NP 0) (CODE printf) (ID card)))")
    assert tree.words == ["0", "*", "0", "0", "printf", "card"]
    assert read("( (NP (NUM 0) (N days)) (ID A,1))")[0][0].words == ["0", "days"]


def test_trees_that_differ_only_in_their_ids_are_copies():
    first, second = read("( (NP (N snow)) (ID A,1))\n( (NP (N snow)) (ID A,2))")[0]
    assert first.brackets == second.brackets


def test_masked_words_form_no_groups():
    found = report((FIELD / "masked-words.ptb").read_text())
    assert (found["groups"], [each["code"] for each in found["warnings"]]) == ([], ["masked_text"])
