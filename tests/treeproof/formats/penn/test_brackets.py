import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.penn import bracketed, read
from tests.support.trees import CASES, INPUTS, batches
from treeproof.errors import InputError
from treeproof.formats.penn.brackets import looks_like_penn, write_penn

PENN_CASES = json.loads((INPUTS / "penn/expected.json").read_text())
SNOW = "(S (NP (NN Snow)) (VP (VBD melted)))"
FOG = "(S (NP (NN Fog)) (VP (VBD lifted)))"


@pytest.mark.parametrize("name", PENN_CASES)
def test_files_as_people_save_them(name):
    case, content = PENN_CASES[name], (INPUTS / "penn" / name).read_bytes()
    trees, problems, warnings = read(content)
    assert looks_like_penn(content.decode())
    assert [tree.words for tree in trees] == case["trees"]
    assert [problem.line for problem in problems] == ([case["line"]] if "line" in case else [])
    assert warnings == []


@pytest.mark.parametrize("name", CASES)
def test_no_conll_file_is_taken_for_penn(name):
    assert not looks_like_penn((INPUTS / name).read_bytes().decode(errors="replace"))


def test_brackets_among_the_words_of_conll_do_not_make_it_penn():
    assert not looks_like_penn("# text = (S (NN a))\n1\t(\t(\tX\n2\t(a\t(a\tX\n3\tb)\tb)\tX\n")


def test_the_conll_reader_says_what_penn_trees_are_for():
    with pytest.raises(InputError, match="only `treeproof consistency` reads"):
        batches(SNOW)


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        (f"{SNOW} {FOG}", [1, 1]),
        (f"\ufeff{SNOW}\r\n\r\n{FOG}\r\n", [1, 3]),
        (f"{SNOW}\r{FOG}", [1, 2]),
        (f"{SNOW}\n{FOG}".encode("utf-16"), [1, 2]),
        (f"  {SNOW}\n{FOG}", [1, 2]),
        (f"{SNOW}\n   {FOG}", [1, 2]),
        (f"{SNOW} # the first\n{FOG}", [1, 2]),
        (f"<S ID=1>\n{SNOW}\n</S>\n% (two)\n{FOG}", [2, 5]),
        (f"(S\n(NP (NN Snow))\n(VP\n(VBD melted)))\n{FOG}", [1, 5]),
        (f"(S (NP (NN Snow))\n(VP (VBD\nmelted)))\n{FOG}", [1, 4]),
        (f"(S (NP (NN Snow))\n\n  (VP (VBD melted))\n)\n{FOG}", [1, 5]),
        (f"(S(NP(NN Snow))(VP(VBD melted)))\n{FOG}", [1, 2]),
    ],
)
def test_every_layout_gives_the_same_trees(text, lines):
    trees, problems, warnings = read(text)
    assert [write_penn(tree.root) for tree in trees] == [SNOW, FOG]
    assert ([tree.line for tree in trees], problems, warnings) == (lines, [], [])


def test_text_between_the_trees_is_passed_over_with_a_warning():
    trees, problems, [warning] = read(f"Snow melted\ns1\t{SNOW}\ns2\t{FOG}")
    assert ([tree.line for tree in trees], problems, warning.line) == ([2, 3], [], 1)


@pytest.mark.parametrize(
    ("broken", "cause"),
    [
        ("(S (NP (NN a)) (VP (VB b))", "A closing bracket is missing"),
        ("(S (NP (NN a)) (VP (VB b))))", "A closing bracket is too many"),
        ("(S (NP (NN a)))\n  (VP (VB b)))", "A closing bracket is too many"),
        ("(S (NP (NN a)) (VP", "2 closing brackets are missing"),
        ("(S\n(NP (NN a))\n(VP\n(VB b))\n", "All up to line 5 is skipped"),
        ("(S (NP (NN a))) (. .)", "outside the tree's brackets"),
        ("(S (NP the dog) (VB b))", 'The word "the" has no tag of its own'),
        ("(S (NN a) b)", 'The word "b" has no tag of its own'),
        ("(S (NN a) (HYPH ))", 'The tag "HYPH" has no word'),
        ("(X " * 501 + "(NN a)" + ")" * 501, "past the limit of 500"),
        ("(S" + " (NN a)" * 1001 + ")", "past the limit of 1,000"),
    ],
)
def test_a_broken_tree_is_reported_once_and_costs_no_other(broken, cause):
    trees, [problem], _ = read(f"{SNOW}\n{broken}\n{FOG}\n")
    assert [write_penn(tree.root) for tree in trees] == [SNOW, FOG]
    assert (problem.line, cause in problem.message) == (2, True), problem


def test_a_missing_and_a_surplus_bracket_do_not_make_one_tree():
    trees, problems, _ = read(f"{SNOW[:-1]}\n{FOG}\n{SNOW})\n")
    assert ([tree.line for tree in trees], [problem.line for problem in problems]) == ([2], [1, 3])


def test_only_ascii_whitespace_divides_words():
    [tree], _, _ = read("(NP (CD 10\u00a0000) (NN a\u2028b) (-LRB- () (NN 1\\/2) (-RRB- )))")
    assert tree.words == ["10\u00a0000", "a\u2028b", "(", "1/2", ")"]


@given(st.lists(bracketed, min_size=1, max_size=3), st.sampled_from([" ", "\n  ", "\r\n\t"]))
def test_what_is_read_is_written_back(texts, space):
    trees, problems, _ = read("\n".join(text.replace(" (", f"{space}(") for text in texts))
    assert ([write_penn(tree.root) for tree in trees], problems) == (texts, [])


@given(bracketed, st.data())
def test_any_lost_bracket_costs_only_its_tree(text, data):
    lost = data.draw(st.sampled_from([n for n, c in enumerate(text) if c in "()" and n]))
    trees, problems, _ = read(f"{SNOW}\n{text[:lost]}{text[lost + 1 :]}\n{FOG}")
    assert [write_penn(tree.root) for tree in trees] == [SNOW, FOG]
    assert [problem.line for problem in problems] == [2]
