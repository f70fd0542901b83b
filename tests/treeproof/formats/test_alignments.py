import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.parallel import upload
from tests.support.trees import INPUTS
from treeproof.errors import InputError
from treeproof.formats.alignments import AlignmentReader

FOLDER = INPUTS / "alignments"
CASES = json.loads((FOLDER / "expected.json").read_text())
LINES, LENGTHS = "0-0 1-2\n\n0-3 1-1\n", [(2, 3), (2, 2), (2, 4)]
LINKS = [{(0, 0), (1, 2)}, set(), {(0, 3), (1, 1)}]


def read(content, lengths=LENGTHS, **options):
    reader = AlignmentReader(upload(content, "a.align"), "forward", **options)
    alignments = [reader.next(each) for each in lengths]
    reader.finish()
    return alignments


def sure(*arguments, **options):
    return [alignment.sure for alignment in read(*arguments, **options)]


@pytest.mark.parametrize("name", [name for name in CASES if CASES[name]["outcome"] == "read"])
def test_a_file_gives_its_links(name):
    case = CASES[name]
    alignments = read((FOLDER / name).read_bytes(), case["lengths"])
    for kind in ("sure", "possible"):
        found = [sorted(map(list, getattr(each, kind))) for each in alignments]
        assert found == case.get(kind, [[], [], []])


def test_links_that_count_from_one_are_refused_until_an_option_says_so():
    case, content = CASES["align-one-based.align"], (FOLDER / "align-one-based.align").read_bytes()
    with pytest.raises(InputError, match=r"count from 1.*--count-from 1") as refusal:
        read(content, case["lengths"])
    assert refusal.value.line == case["line"]
    assert sure(content, case["lengths"], count_from=1)[0] == {(0, 0), (1, 2), (2, 1)}


def test_many_lines_with_no_zero_are_refused_even_if_they_fit():
    with pytest.raises(InputError, match="count from 1"):
        read("1-1\n" * 20, [(3, 3)] * 20)
    assert sure("1-1\n" * 20, [(3, 3)] * 20, count_from=0) == [{(1, 1)}] * 20


def test_swapped_links_are_refused_until_an_option_says_so():
    swapped = "0-0 2-1\n\n3-0 1-1\n"
    with pytest.raises(InputError, match=r"swapped.*--swapped forward"):
        read(swapped)
    assert sure(swapped, swapped=True) == LINKS


@pytest.mark.parametrize(
    "content",
    [
        LINES.replace("\n", "\r\n"),
        LINES.replace("\n", "\r"),
        LINES.replace(" ", "\t"),
        LINES.replace(" ", ", "),
        LINES.rstrip(),
        f"{LINES}\n\n",
        LINES.encode("utf-8-sig"),
        LINES.encode("utf-16"),
    ],
)
def test_a_file_as_people_save_it_gives_the_same_links(content):
    assert sure(content) == LINKS


@pytest.mark.parametrize(
    ("content", "options", "line", "cause"),
    [
        ("0-0\n0-0\n", {}, None, "different lengths.* 2 lines, for 3"),
        (f"{LINES}0-0\n", {}, None, "different lengths.* 4 lines, for 3"),
        ("", {}, None, "different lengths.* 0 lines"),
        ("0-0\n0-9\n0-0\n", {}, 2, "0-9 points past the last word of the target"),
        ("0-0\nthe cat ||| kot\n0-0\n", {}, 2, '"the" is not a link'),
        (LINES, {"count_from": 1}, 1, "do not count from 1"),
        ("2-1 3-2\n\n4-1\n", {}, 1, "count from 1.*swapped"),
    ],
)
def test_a_fault_is_named_with_its_place(content, options, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read(content, **options)
    assert (refusal.value.file, refusal.value.line) == ("a.align", line)


@given(st.lists(st.sets(st.tuples(st.integers(0, 11), st.integers(0, 20))), min_size=1, max_size=9))
def test_written_links_are_read_back(lines):
    text = "".join(" ".join(f"{a}-{b}" for a, b in line) + "\n" for line in lines)
    assert sure(text, [(12, 21)] * len(lines)) == lines


@pytest.mark.parametrize("gap", ["\t", " "])
def test_the_numbers_with_which_simalign_starts_its_lines_are_no_links(gap):
    assert sure(f"0{gap}0-0 1-2\n1{gap}\n2{gap}0-3 1-1\n") == LINKS
    with pytest.raises(InputError, match='"1" is not a link'):
        sure("0-0 1-2\n1\n0-3 1-1\n")
    with pytest.raises(InputError, match="not in the order"):
        sure("0 0-0\n2 0-0\n1 0-0\n")
