"""`audit --format tsv`, filled in and saved as spreadsheets do, and read back by `apply`."""

import csv
import io
from pathlib import Path

import pytest

from tests.support.agreement import CLEAN, ERRORS, FAULTY, spoiled

CELLS = "--columns=subtype,upos,xpos,feats,lemma"


def sheet_of(treeproof, text):
    Path("a.conllu").write_text(text)
    content = treeproof("audit", "a.conllu", CELLS, "--format=tsv").bytes.decode("utf-8-sig")
    return [*csv.DictReader(io.StringIO(content), delimiter="\t")]


@pytest.fixture
def rows(treeproof):
    return sheet_of(treeproof, FAULTY)


def apply(treeproof, rows, *options, encoding="utf-8", code=0, **dialect):
    text = io.StringIO()
    writer = csv.DictWriter(text, [*rows[0]], **{"delimiter": "\t"} | dialect)
    writer.writeheader()
    writer.writerows([*rows, {}])
    Path("sheet.txt").write_bytes(text.getvalue().encode(encoding, "replace"))
    return treeproof("apply", "sheet.txt", "a.conllu", "--in-place", *options, code=code)


def only(rows, column, **cells):
    return [row | cells if row["column"] == column else row for row in rows]


@pytest.mark.parametrize(
    "saving",
    [
        {"encoding": "utf-16"},
        {"encoding": "cp1252"},
        {"encoding": "utf-8-sig", "delimiter": ","},
        {"encoding": "cp1252", "delimiter": ";"},
        {"quoting": csv.QUOTE_ALL, "lineterminator": "\n"},
        {"encoding": "mac-roman", "lineterminator": "\r"},
    ],
)
def test_a_sheet_is_read_however_it_was_saved_sorted_and_rewritten(treeproof, rows, saving):
    mangled = {"sent_id": "01-Jan", "score": "0,5", "sentence": "çé ż", "Notes": "a\r\nb"}
    filled = [dict(reversed(row.items())) | mangled | {"decision": " Accept"} for row in rows[::-1]]
    apply(treeproof, filled, **saving)
    assert Path("a.conllu").read_text() == CLEAN


def test_a_row_with_no_decision_is_left_alone(treeproof, rows):
    assert "No row has a decision" in apply(treeproof, rows, code=2).errors
    apply(treeproof, only(rows, "lemma", decision="yes"))
    assert Path("a.conllu").read_text() == spoiled(*(e for c, e in ERRORS.items() if c != "lemma"))


def test_an_annotator_gives_a_value_of_their_own_or_keeps_a_word(treeproof, rows):
    rows = only(only(rows, "lemma", correction="żółw"), "subtype", correction="2:obl")
    apply(treeproof, only(rows, "upos", decision="keep"), "--mark-kept", code=2)
    rows = only(only(rows, "subtype", correction="4:obl"), "upos", decision="keep")
    Path("a.conllu").write_text(FAULTY)
    apply(treeproof, rows, "--mark-kept")
    own = (
        (40, 4, "lemma", "żółw"),
        (53, 3, "deprel", "obl"),
        (10, 3, "misc", "TreeproofIntended=Yes"),
    )
    assert Path("a.conllu").read_text() == spoiled(*ERRORS.values(), *own)


@pytest.mark.parametrize(
    ("cells", "encoding", "cause"),
    [
        ({"decision": "maybe"}, "utf-8", '"maybe" is no decision'),
        ({"decision": "accept", "suggested": "other"}, "utf-8", "suggestion was edited"),
        ({"decision": "keep", "correction": "other"}, "utf-8", "Empty one of the two"),
        ({"correction": "ok"}, "utf-8", "If you mean that, add accept"),
        ({"correction": "żuk"}, "cp1252", "lost letters"),
        ({"correction": "çà"}, "cp1252", "lost letters"),
        ({"correction": "a\nb"}, "utf-8", "cannot stand in a cell"),
        ({"decision": "accept", "key": "key1.eJyr"}, "utf-8", "key is missing or damaged"),
        ({"decision": "accept", "key": "key2.eJyr"}, "utf-8", "Upgrade"),
        ({"decision": "accept", "id": "f-0"}, "utf-8", "that of another row"),
    ],
)
def test_a_doubtful_row_is_named_and_nothing_changes(treeproof, rows, cells, encoding, cause):
    number = 2 + [row["column"] for row in rows].index("lemma")
    filled = only(only(rows, "upos", decision="accept"), "lemma", **cells)
    errors = apply(treeproof, filled, encoding=encoding, code=2).errors
    assert f"sheet.txt:{number}:" in errors and cause in errors
    assert Path("a.conllu").read_text() == FAULTY


@pytest.mark.parametrize("word", ["=SUM(A1)", "+1+1", "-2+3", "@A1", '"', "a,=1+1"])
def test_a_word_that_looks_like_a_formula_stays_text(treeproof, word):
    def renamed(text):
        return text.replace("\tle\t", f"\t{word}\t").replace("\tle\t", f"\t{word}\t")

    [row] = sheet_of(treeproof, renamed(spoiled((7, 1, "lemma", "bal"))))
    parts = [part for each in row.values() for part in each.replace(";", ",").split(",")]
    assert not any(part.startswith(tuple('=+-@"')) for part in parts)
    apply(treeproof, [row | {"decision": "accept"}])
    assert Path("a.conllu").read_text() == renamed(CLEAN)


@pytest.mark.parametrize(
    ("column", "cells", "cause"),
    [
        ("upos", {"correction": "NUON"}, "cannot stand in UPOS"),
        ("xpos", {"correction": "as it is"}, "cannot stand in XPOS"),
        ("feats", {"correction": "Gender=Fem"}, "Write the whole cell"),
        ("feats", {"suggested": "_"}, "suggestion was edited"),
        ("subtype", {"correction": "pass"}, "Write a whole label"),
        ("subtype", {"correction": ":pass"}, "Write a whole label"),
        ("subtype", {"suggested": "obj"}, "suggestion was edited"),
    ],
)
def test_a_slip_in_a_correction_is_refused(treeproof, rows, column, cells, cause):
    assert cause in apply(treeproof, only(rows, column, decision="accept", **cells), code=2).errors
    assert Path("a.conllu").read_text() == FAULTY


@pytest.mark.parametrize("tag", ["AB|POS", "ä", "$("])
def test_typing_over_a_suggestion_is_noticed_whatever_it_looks_like(treeproof, tag):
    [row] = sheet_of(treeproof, spoiled(ERRORS["xpos"]).replace("\tA\t", f"\t{tag}\t"))
    edited = row | {"decision": "accept", "suggested": "AB|KOM"}
    assert "suggestion was edited" in apply(treeproof, [edited], code=2).errors
