import json
import shutil
from pathlib import Path

import pytest

from tests.support.parallel import EXAMPLE, projected
from tests.support.trees import ROOT, rows

PROJECT = "project", *(f"--{field}={field}" for field in EXAMPLE)


@pytest.fixture(autouse=True)
def _files(treeproof):
    for field, text in EXAMPLE.items():
        Path(field).write_text(text, encoding="utf-8")
    shutil.copy(ROOT / "examples/german.toml", "de.toml")


def test_the_output_goes_straight_into_a_grammar(treeproof):
    outcome = treeproof(*PROJECT, "--rules=pl")
    assert [row[6] for row in rows(outcome.text)[0]] == ["2", "0", "2", "2"]
    assert "Wrote 3 sentences (17 words)" in outcome.errors
    treeproof("grammar", "build", "pl", "-", stdin=outcome.bytes)
    checked = treeproof("check", "-", "--grammar=pl", "--format=json", stdin=outcome.bytes).json
    assert (len(checked["sentences"]), checked["problems"]) == (3, [])


def test_gold_gives_a_line_for_each_stage_that_ran(treeproof):
    skip = "--skip=em,reattachment", "--skip=repair"
    treeproof(*PROJECT, *skip, "-o", "gold")
    outcome = treeproof(*PROJECT, *skip, "--gold=gold", "--summary=summary")
    lines = [line.split() for line in outcome.errors.split("\n")]
    assert [line[0] for line in lines[:4]] == ["after", "projection", "labels", "corrections"]
    assert lines[3] == ["corrections", "17", "100.0", "100.0"]
    assert json.loads(Path("summary").read_text())["stages"][-1]["las"] == 100


def test_the_filter_says_how_many_it_dropped(treeproof):
    for field in ("forward", "reverse"):
        Path(field).write_text("\n" + EXAMPLE[field].partition("\n")[2])
    assert len(rows(treeproof(*PROJECT).text)) == 3
    outcome = treeproof(*PROJECT, "--filter")
    assert len(rows(outcome.text)) == 2
    assert "The filter dropped 1 sentence:" in outcome.errors


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--rules=de"], "No such rule pack"),
        (["--rules=source"], "source:3: The pack is not valid TOML"),
        (["--skip=parsing"], "Unknown stage"),
        (["--reverse=absent"], "No such file"),
        (["--target=forward"], "only words with their UPOS"),
        (["--source=-", "--target=-"], "Only one of the files"),
        (["--output=target"], "also an input"),
        (["--summary=old"], "another file"),
        (["--swapped=both"], "Do not name the forward file"),
        (["--valency=source", "--skip=labels"], "which are skipped"),
    ],
)
def test_a_refusal_names_its_cause_and_leaves_an_old_output(treeproof, options, cause):
    Path("old").write_text("kept")
    assert cause in treeproof(*PROJECT, "--output=old", *options, code=2).errors
    assert Path("old").read_text() == "kept"


def test_one_alignment_alone_is_refused(treeproof):
    assert "both the forward and the reverse" in treeproof(*PROJECT[:-1], code=2).errors


def test_a_broken_sentence_is_reported_and_strict_refuses_it(treeproof):
    Path("source").write_text(EXAMPLE["source"].replace("\t3\tnsubj", "\t33\tnsubj", 1))
    assert "source:4: Word 2 has head 33" in treeproof(*PROJECT).errors
    assert treeproof(*PROJECT, "--strict", code=2).bytes == b""


def test_a_shown_pack_is_a_users_own_and_gives_the_same_trees(treeproof):
    Path("mine.toml").write_bytes(treeproof("pack", "show", "pl").bytes)
    assert treeproof("pack", "test", "mine.toml").text.endswith(" rules, 0 failures.\n")
    assert treeproof(*PROJECT, "--rules=mine.toml").text == projected(EXAMPLE, rules="pl").text
    assert treeproof(*PROJECT).text != projected(EXAMPLE, rules="pl").text


def test_a_failing_example_exits_with_1(treeproof):
    Path("de.toml").write_text(Path("de.toml").read_text().replace('"Dat"', '"Gen"'))
    assert treeproof("pack", "test", "de.toml", code=1).text.startswith("de.toml:4: Rule")


def test_a_server_gives_the_same_answer(treeproof, server):
    Path("valency").write_text("bać\tiobj\n", encoding="utf-8")
    options = "--rules=de.toml", "--valency=valency", "--skip=em,repair", "--min-confidence=0.95"
    assert treeproof(*PROJECT, *options, "--server", server.url) == treeproof(*PROJECT, *options)
