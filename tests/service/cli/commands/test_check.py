import gzip
from pathlib import Path

import pytest

from tests.support.trees import KETTLE, PARSE, TREEBANK, conllu, with_mistakes

GRAMMAR = "--treebank", TREEBANK
POOR = with_mistakes(TREEBANK.read_text())


def test_a_suspect_comes_with_its_place_sentence_revision_reason_and_examples(treeproof):
    outcome = treeproof("check", PARSE, *GRAMMAR)
    lines = outcome.text.split("\n")
    assert lines[0] == f"{PARSE}:19: spoon (word 8 of parse-2)"
    assert lines[1] == "    The children ate the soup with a [spoon] ."
    assert [line.split()[0] for line in lines[2:6]] == ["parsed", "suggested", "because", "compare"]
    assert "obl of ate (3)" in lines[3]
    assert "uncalibrated" in outcome.errors


def test_text_shows_the_top_50_most_suspect_first(treeproof):
    text = treeproof("check", "-", *GRAMMAR, "--method=all", stdin=POOR).text
    scores = [float(line.split()[-1]) for line in text.split("\n") if "parsed as" in line]
    assert (len(scores), scores) == (50, sorted(scores))


def test_colour_is_ours_alone(treeproof, monkeypatch):
    parse = PARSE.read_text().replace("spoon", "\x1b[2Jspoon")
    assert "\x1b" not in treeproof("check", "-", *GRAMMAR, stdin=parse).text
    monkeypatch.setenv("FORCE_COLOR", "1")
    text = treeproof("check", "-", *GRAMMAR, stdin=parse).text
    assert ("\x1b[31m" in text, "\x1b[2J" in text) == (True, False)


@pytest.mark.parametrize(("limit", "code"), [("0", 1), ("1", 0), ("4%", 1), ("5%", 0)])
def test_fail_on(treeproof, limit, code):
    assert treeproof("check", PARSE, *GRAMMAR, "--fail-on", limit, code=None).code == code


def test_a_gate_does_not_pass_when_nothing_was_checked(treeproof):
    treeproof("check", "-", *GRAMMAR, "--fail-on=0", stdin=conllu("a/X/9/root"), code=2)


def test_strict_refuses_before_it_writes(treeproof):
    parse = POOR * 3 + conllu("a/X/9/root")
    assert (
        treeproof("check", "-", *GRAMMAR, "--strict", "--format=conllu", stdin=parse, code=2).bytes
        == b""
    )


def test_an_output_is_never_an_input_and_a_refusal_leaves_it_as_it_was(treeproof):
    Path("parse").write_text(conllu(KETTLE))
    Path("link").symlink_to("parse")
    assert "also an input" in treeproof("check", "parse", *GRAMMAR, "-o", "link", code=2).errors
    treeproof("check", "-", *GRAMMAR, "-o", "parse", stdin="Plain text.", code=2)
    assert Path("parse").read_text() == conllu(KETTLE)


def test_marks_can_be_stripped(treeproof):
    treeproof("check", PARSE, *GRAMMAR, "--format=conllu", "--reasons", "--top=1", "-o", "out.gz")
    assert b"|TreeproofRank=1\n" in gzip.decompress(Path("out.gz").read_bytes())
    assert treeproof("strip", "out.gz").bytes == PARSE.read_bytes()


@pytest.mark.parametrize("command", ["check --format=json", "repair", "filter --keep=50%"])
def test_jobs_change_nothing(treeproof, command):
    one, three = (treeproof(*command.split(), "-", *GRAMMAR, "-j", n, stdin=POOR * 2) for n in "13")
    assert one == three


@pytest.mark.parametrize("command", ["check --format=json", "repair", "filter --keep=50%"])
def test_with_no_grammar_a_pipe_is_its_own_treebank_as_a_file_is(treeproof, command):
    Path("parse").write_text(POOR)
    from_file = treeproof(*command.split(), "parse")
    assert "learning from 1,942 words of the input itself" in from_file.errors
    assert "Warning" not in from_file.errors
    assert treeproof(*command.split(), "-", stdin=POOR) == from_file


def test_the_command_and_the_route_give_the_same_json(treeproof, server):
    arguments = "check", PARSE, "--grammar=example", "--server", server.url, "--format=json"
    assert treeproof(*arguments).bytes == server.score(PARSE.read_bytes()).content


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("absent", "absent: No such file"),
        ("- --grammar=absent", 'no grammar "absent"'),
        ("- --grammar=a --treebank=-", "not both"),
        ("- --profile=p", "Add --grammar"),
        ("- --revisions=none --fail-on=0", "Add --threshold"),
        ("- --top=0.5", "not a number such as 50"),
        ("- --method=wall --alternatives=2", "go with encoder or contrast"),
    ],
)
def test_wrong_usage_exits_2_and_names_the_cause(treeproof, arguments, cause):
    assert cause in treeproof("check", *arguments.split(), code=2).errors
