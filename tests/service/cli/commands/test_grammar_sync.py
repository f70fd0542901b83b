"""`grammar sync` and `grammar collect`, on each kind of store."""

import json
import re
from pathlib import Path

import pytest

from tests.support.trees import KETTLE, TREEBANK, conllu, with_mistakes

GATED = """format = 1
keep = 2
[grammars.synced]
sources = ["data/train.conllu"]
contrast = false
gate = { parse = "data/parse.conllu", gold = "data/gold.conllu", method = "wall" }
"""
PLAIN = 'format = 1\n[grammars.synced]\nsources = ["data/train.conllu"]\n'


@pytest.fixture
def site(treeproof):
    """A folder of declarations that is not the working one."""
    Path("site/data").mkdir(parents=True)
    Path("site/grammars.toml").write_text(GATED)
    Path("site/data/gold.conllu").write_text(TREEBANK.read_text())
    Path("site/data/train.conllu").write_text(TREEBANK.read_text())
    Path("site/data/parse.conllu").write_text(with_mistakes(TREEBANK.read_text()))
    return Path("site")


@pytest.fixture(params=["embedded", "redis", "server"])
def grammar(request, treeproof):
    place = []
    if request.param == "redis":
        place = ["--redis", request.getfixturevalue("redis_url")]
    elif request.param == "server":
        place = ["--server", request.getfixturevalue("server").url]
    yield lambda *words, **how: treeproof("grammar", *words, *place, "--format=json", **how).json
    treeproof("grammar", "delete", "synced", *place)


def test_only_what_changed_is_built_and_only_what_passes_is_activated(site, grammar):
    def sync(code=0):
        [outcome] = grammar("sync", site / "grammars.toml", code=code)["grammars"]
        return outcome["outcome"], outcome["build"], outcome["deleted"]

    (first, good, _), (again, *_) = sync(), sync()
    assert (first, good["gate"], again) == ("built", None, "unchanged")

    (site / "data/train.conllu").write_text(conllu(KETTLE))
    (refused, poor, _), (still, same, _) = sync(1), sync(1)
    assert (refused, still, poor["existed"], same["existed"]) == ("refused", "refused", False, True)
    assert poor["gate"]["ap"] < poor["gate"]["previous_ap"]
    assert grammar("show", "synced")["version"] == good["version"]

    (site / "grammars.toml").write_text(GATED.replace('"wall"', '"wall", tolerance = 100'))
    assert sync()[0] == "activated"

    (site / "grammars.toml").write_text(GATED)
    (site / "data/train.conllu").write_text(TREEBANK.read_text() * 2)
    outcome, better, deleted = sync()
    assert (outcome, better["gate"]["passed"], deleted) == ("built", True, [good["version"]])
    assert grammar("rollback", "synced")["version"] == poor["version"]
    [collected] = grammar("collect", "synced", "--keep=2")["grammars"]
    assert [kept["reason"] for kept in collected["kept"]] == ["newest", "active"]


def test_the_gate_measures_what_evaluate_does(site, treeproof):
    treeproof("grammar", "build", "synced", "-", stdin=conllu(KETTLE))
    asked = site / "data/parse.conllu", "--gold", TREEBANK, "--grammar=synced", "--method=wall"

    def measured():
        return treeproof("evaluate", *asked, "--format=json").json["methods"][0]["ap"]

    before, text = measured(), treeproof("grammar", "sync", site / "grammars.toml").text
    assert f"is {measured():.2f}, against {before:.2f} for" in text


def test_a_grammar_that_fails_does_not_stop_the_others(site, treeproof):
    missing = '[grammars.lost]\nsources = ["none.conllu"]\n'
    (site / "grammars.toml").write_text(GATED.replace("[grammars", missing + "[grammars"))
    outcome = treeproof("grammar", "sync", site / "grammars.toml", "--format=json", code=2)
    assert [each["outcome"] for each in json.loads(outcome.bytes)["grammars"]] == [
        "failed",
        "built",
    ]
    assert "lost: site/none.conllu: No such file" in outcome.errors


def test_a_gate_with_no_error_to_find_is_refused(site, treeproof):
    (site / "data/parse.conllu").write_text(TREEBANK.read_text())
    assert "no error to find" in treeproof("grammar", "sync", site / "grammars.toml", code=2).errors


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_is_read(site, treeproof, encoding):
    (site / "grammars.toml").write_text(GATED, encoding, newline="\r\n")
    assert (
        "is built from 208 sentences" in treeproof("grammar", "sync", site / "grammars.toml").text
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "Begin it with `format = 1`"),
        ("format = 2", "has format 2.*upgrade"),
        ("format = 1", "missing required key `grammars`"),
        ("format = 1\n[grammars.en", "not TOML"),
        pytest.param("format = " + "1" * 5000, "too many digits", id="digits"),
        (
            PLAIN + "simulation = true",
            r"\[grammars.synced\].*unknown key `simulation`.*simulations",
        ),
        (PLAIN + 'simulations = "yes"', "Expected `bool`, got `str` in `simulations`"),
        (PLAIN + "keep = 1", ">= 2 in `keep`"),
        (PLAIN + 'pos = "cpos"', "Unknown POS column"),
        (PLAIN + 'gate = { parse = "p" }', "missing required key `gold`"),
        (PLAIN + 'gate = { parse = "p", gold = "g", method = "best" }', "Unknown method"),
        (PLAIN + '[grammars."a b"]\nsources = ["x"]', "cannot name a grammar"),
        (PLAIN.replace("data/train.conllu", ""), "A path is empty"),
    ],
)
def test_a_faulty_file_is_refused_before_anything_is_built(site, treeproof, text, message):
    (site / "grammars.toml").write_text(text)
    errors = treeproof("grammar", "sync", site / "grammars.toml", code=2).errors
    assert re.search(f"^site/grammars.toml: .*{message}", errors), errors
    assert not Path("store").exists()
