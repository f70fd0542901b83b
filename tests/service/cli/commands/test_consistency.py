import shutil

import pytest

from tests.support.commands import Server
from tests.support.trees import INPUTS, ROOT, TREEBANK, conllu, with_mistakes

PHRASES = ROOT / "examples/phrases.mrg"


def test_a_folder_of_penn_files(treeproof, tmp_path):
    (tmp_path / "bank/02").mkdir(parents=True)
    shutil.copy(PHRASES, tmp_path / "bank/02/a.mrg")
    shutil.copy(INPUTS / "penn/penn-unbalanced-bracket.mrg", tmp_path / "bank/b.tree")
    (tmp_path / "bank/empty.mrg").touch()
    outcome = treeproof("consistency", "bank", "--format=json")
    assert [group["check"] for group in outcome.json["groups"]] == ["internal", "external"]
    assert [(p["file"], p["line"]) for p in outcome.json["problems"]] == [("bank/b.tree", 2)]
    assert "bank/b.tree:2: A closing bracket is missing" in outcome.errors
    assert treeproof("consistency", "bank", "--strict", code=2).bytes == b""


def test_the_shipped_tables_can_be_edited(treeproof, tmp_path):
    tables = treeproof("consistency", "--show-tables").text
    (tmp_path / "mine.toml").write_text(
        tables.replace('VP = "ADJP ', 'VP = "').replace(" -PRD -", " -")
    )
    found = treeproof("consistency", PHRASES, "--tables=mine.toml", "--format=json").json
    assert [group["check"] for group in found["groups"]] == ["internal"]


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("", [], "empty"),
        ("Just some prose.\n", [], "<stdin>"),
        ("(S (NN a)\n", [], "No tree could be read. A closing bracket is missing"),
        ("(S (NN a))\n", ["--annotators"], "exactly two files"),
        (conllu("a/X/0/root"), ["--possessives"], "go with Penn trees"),
    ],
)
def test_refusals(treeproof, content, options, cause):
    assert cause in treeproof("consistency", "-", *options, stdin=content, code=2).errors


def test_words_cannot_steer_the_terminal(treeproof):
    text = "".join(f"(NP ({tag} \x1b[2Ja) (NN b))\n" for tag in ("JJ", "NN"))
    shown = treeproof("consistency", "-", stdin=text).text
    assert ("\x1b" in shown, "\\x1b[2Ja b" in shown) == (False, True)


@pytest.mark.parametrize("kind", ["penn", "dependency"])
def test_the_route_gives_what_the_command_does(treeproof, server, tmp_path, kind):
    text = PHRASES.read_text() if kind == "penn" else with_mistakes(TREEBANK.read_text(), 0.5)
    (tmp_path / "trees").write_text(text)
    here = treeproof("consistency", "trees", "--format=json").json
    assert (here["kind"], bool(here["groups"])) == (kind, True)
    assert server.request("POST", "/v1/consistency", files={"file": ("trees", text)}).json() == here
    assert treeproof("consistency", "trees", "--format=json", "--server", server.url).json == here


def test_the_route_holds_penn_trees_to_the_limit_on_words(tmp_path):
    with Server(tmp_path, max_words=30) as small:
        response = small.request("POST", "/v1/consistency", PHRASES.read_bytes())
    assert (response.status_code, "without a server" in response.json()["detail"]) == (413, True)


def test_scores_describe_the_groups_that_their_words_name(treeproof, server, tmp_path):
    parse = with_mistakes(TREEBANK.read_text()) * 3
    answer = server.score(parse, method="wall").json()
    named = {
        (id, sentence["line"], word["id"])
        for sentence in answer["sentences"]
        for word in sentence["words"]
        for id in word["consistency_groups"]
    }
    described = {
        (group["id"], place["line"], word)
        for group in answer["groups"]
        for nucleus in group["nuclei"]
        for place in nucleus["variants"][1]["instances"]
        for word in place["words"]
    }
    assert named and named == described

    (tmp_path / "parse").write_text(parse)
    check = "check", "parse", "--grammar=example", "--method=wall", "--format=json"
    assert treeproof(*check, "--server", server.url).json == answer
    without = server.score(parse, method="wall", groups="false").json()
    assert without == treeproof(*check, "--server", server.url, "--no-groups").json
    assert without["groups"] == []
    assert not any(w["consistency_groups"] for s in without["sentences"] for w in s["words"])


def test_only_two_named_files_are_taken_for_annotators(treeproof, tmp_path):
    (tmp_path / "two").mkdir()
    shutil.copy(PHRASES, tmp_path / "two/a.mrg")
    (tmp_path / "two/b.mrg").write_text(PHRASES.read_text().replace(" (", "\n  ("))
    paired = treeproof("consistency", "two/a.mrg", "two/b.mrg", "--format=json").json
    assert (paired["summary"]["differing_sentences"], paired["groups"]) == (0, [])
    assert len(treeproof("consistency", "two", "--format=json").json["groups"]) == 2
