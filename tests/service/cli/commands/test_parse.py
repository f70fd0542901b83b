from pathlib import Path

import pytest

from tests.support.trees import GOLD, KETTLE, TREEBANK, arcs, conllu, emptied, plain_text, rows

LEARN = f"--treebank={TREEBANK}"
TEXT = plain_text(GOLD.read_text())
TWO_ROOTS = conllu("Stop/VERB/0/_ go/VERB/0/_ now/ADV/_/_")


@pytest.fixture
def on_server(treeproof, server):
    return lambda *more, **named: treeproof(
        *more, "--grammar=example", "--server", server.url, **named
    )


def test_the_command_the_route_and_the_job_give_the_same_bytes(treeproof, on_server, server):
    local = treeproof("parse", "-", LEARN, stdin=TEXT)
    assert f"Attached {len(TEXT.split())} of {len(TEXT.split())} words" in local.errors
    direct = server.request("POST", "/v1/grammars/example/parse", TEXT)
    assert direct.headers["Treeproof-Attached"] == str(len(TEXT.split()))
    assert direct.content == local.bytes == on_server("parse", "-", stdin=TEXT).bytes
    assert on_server("job", "parse", "-", stdin=TEXT).bytes == local.bytes


def test_a_server_completes_half_a_tree_as_the_command_does(treeproof, on_server):
    half = emptied(GOLD.read_text(), where=lambda row: row[3] == "NOUN") + TWO_ROOTS
    local, remote = treeproof("parse", "-", LEARN, stdin=half), on_server("parse", "-", stdin=half)
    assert (remote.bytes, remote.errors.splitlines()[-1]) == (
        local.bytes,
        local.errors.splitlines()[-1],
    )


@pytest.mark.parametrize("format_", ["conllu", "json"])
def test_check_reads_what_parse_writes(treeproof, format_):
    parsed = treeproof("parse", "-", LEARN, f"--format={format_}", stdin=TEXT).bytes
    checked = treeproof("check", "-", LEARN, "--format=json", stdin=parsed).json
    assert [w["form"] for s in checked["sentences"] for w in s["words"]] == TEXT.split()


def test_a_sentence_that_fits_no_tree_is_named_and_kept(treeproof):
    Path("a.conllu").write_text(emptied(conllu(KETTLE)) + TWO_ROOTS)
    done = treeproof("parse", "a.conllu", LEARN)
    assert "a.conllu:6: Words 1 and 2 are both given as the root" in done.errors
    assert done.text.endswith(TWO_ROOTS)
    treeproof("parse", "a.conllu", LEARN, "--strict", "-o", "out.conllu", code=2)
    assert not Path("out.conllu").exists()


def test_several_processes_keep_the_order(treeproof):
    many = plain_text(TREEBANK.read_text()) * 12
    parsed = treeproof("parse", "-", LEARN, "--jobs=2", stdin=many).text
    assert plain_text(parsed) == many
    assert arcs(parsed) == arcs(parsed)[: len(many.split()) // 12] * 12


def test_multiword_tokens_comments_and_misc_stay(treeproof):
    text = "# text = The kettlehums softly\n" + emptied(conllu(KETTLE + "/_/Gloss=quiet"))
    text = text.replace("2\tkettle", "2-3\tkettlehums" + "\t_" * 8 + "\n2\tkettle")
    parsed = treeproof("parse", "-", LEARN, stdin=text).text
    assert [parsed.split("\n")[n] for n in (0, 2)] == [text.split("\n")[n] for n in (0, 2)]
    assert rows(parsed)[0][3][9].startswith("Gloss=quiet|TreeproofProbability=")


def test_it_needs_something_to_learn_from(treeproof):
    assert "--treebank" in treeproof("parse", "-", stdin=TEXT, code=2).errors
