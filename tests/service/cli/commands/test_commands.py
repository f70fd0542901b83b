from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.support.trees import (
    GOLD,
    KETTLE,
    OTTERS,
    PARSE,
    TREEBANK,
    conllu,
    errors,
    rows,
    with_mistakes,
)
from treeproof.methods.registry import METHODS

GRAMMAR = "--treebank", TREEBANK
POOR = with_mistakes(TREEBANK.read_text(), confidence=True)


@pytest.fixture(params=["embedded", "server"])
def stored(request, treeproof, monkeypatch, server):
    """The command, on either kind of store."""
    if request.param == "server":
        monkeypatch.setenv("TREEPROOF_URL", server.url)
    return treeproof


def test_the_life_of_a_grammar(stored):
    def grammar(*arguments, **options):
        return stored("grammar", *arguments, **options)

    def subjects():
        return grammar("count", "cli", "--ngram", "nsubj:NOUN VERB-H").text

    Path("trees").mkdir()
    Path("trees/a.conllu").write_text(conllu(KETTLE))
    Path("trees/b.conllu").write_text(conllu(OTTERS, KETTLE.replace("/2/", "/9/")))
    one = grammar("build", "cli", "-", "--format=json", stdin=conllu(KETTLE)).json["version"]
    built = grammar("build", "cli", "trees")
    assert "Skipped 1 broken sentence." in built.text
    assert "trees/b.conllu:5: Word 1 has head 9" in built.errors
    assert subjects() == "2\n"
    grammar("export", "cli", "two.grammar")
    assert grammar("rollback", "cli").text == f"cli@{one} is active.\n"
    assert f"active  {one}" in grammar("show", "cli").text
    grammar("import", "cli", "two.grammar")
    assert subjects() == "2\n"
    grammar("activate", "cli", one)
    assert subjects() == "1\n"
    assert "cli" in grammar("list").text
    grammar("delete", "cli")
    assert 'no grammar "cli"' in grammar("show", "cli", code=2).errors


def test_a_profile_is_made_used_listed_and_deleted(stored):
    Path("poor").write_text(POOR)
    stored("grammar", "build", "tuned", TREEBANK)
    made = stored("calibrate", "p", "poor", "--gold", TREEBANK, "--grammar=tuned")
    assert f"{errors(POOR, TREEBANK.read_text())} errors in 1,942 words" in made.text
    assert "confidence under Conf" in stored("grammar", "show", "tuned").text
    used = stored("check", "poor", "--grammar=tuned", "--profile=p", "--format=json")
    assert (used.json["calibrated"], used.errors) == (True, "")
    stored("grammar", "delete", "tuned", "--profile=p")
    assert "no profile" in stored("repair", "poor", "--grammar=tuned", "--profile=p", code=2).errors


def test_a_dry_run_lists_the_changes_and_writes_no_file(treeproof):
    outcome = treeproof("repair", PARSE, *GRAMMAR, "--dry-run", "-o", "out")
    assert "repaired   obl of ate (3)" in outcome.text
    assert ("Would repair 1 of 21 words." in outcome.errors, Path("out").exists()) == (True, False)


def test_repair_writes_nothing_if_the_end_of_the_input_shows_another_scheme(treeproof):
    parse = POOR + POOR.replace("\tobj", "\tdobj")
    outcome = treeproof("repair", "-", *GRAMMAR, stdin=parse, code=2)
    assert (outcome.bytes, "UD v1" in outcome.errors) == (b"", True)


@pytest.mark.parametrize("method", ["contrast", "wall"])
def test_filter_rejects_the_sentence_with_the_mistake(treeproof, method):
    options = "--keep=60%", "--rejected=rest", "--method", method
    kept = treeproof("filter", PARSE, *GRAMMAR, *options).text
    assert [len(words) for words in rows(kept)] == [6, 6]
    assert Path("rest").read_text() == PARSE.read_text().split("\n\n")[1] + "\n\n"


@pytest.mark.parametrize("options", ["--keep=80", "--keep=80% -o same --rejected=./same"])
def test_filter_refuses_what_would_lose_sentences(treeproof, options):
    treeproof("filter", PARSE, *GRAMMAR, *options.split(), code=2)
    assert not Path("same").exists()


def test_evaluate_gives_every_method_as_tables_as_json_and_as_a_plot(treeproof):
    arguments = "evaluate", PARSE, "--gold", GOLD, *GRAMMAR
    assert treeproof(*arguments).text.startswith("21 words, 1 error: LAS 95.24, UAS 100.00.")
    methods = treeproof(*arguments, "--format=json", "--plot=curve.svg").json["methods"]
    assert [method["method"] for method in methods] == list(METHODS)
    assert methods[0]["ap"] == 100
    assert "contrast (AP 100.0)" in ElementTree.parse("curve.svg").getroot().itertext()


def average_precisions(treeproof, data, parse, treebank, *options):
    files = data / f"parses/{parse}.udpipe.conllu", "--gold", data / f"treebanks/{parse}.conllu"
    grammar = "--treebank", data / f"treebanks/{treebank}.conllu"
    methods = treeproof("evaluate", *files, *grammar, *options, "--format=json").json["methods"]
    return [method["ap"] for method in methods]


def test_the_count_methods_reach_their_reference_figures(treeproof, data):
    expected = {"frequency": 26.7, "whole-rule": 32.7, "bigram": 47.5, "pos-pair": 45.4}
    expected |= {"all": 43.9, "high": 46.5, "wall": 47.8}
    options = [f"--method={method}" for method in expected]
    found = average_precisions(treeproof, data, "en_ewt-dev", "en_ewt-small", *options)
    assert found == pytest.approx([*expected.values()], abs=0.05)


@pytest.mark.parametrize(("corpus", "gain"), [("en_ewt", 3), ("pt_bosque", 5)])
def test_simulations_help(treeproof, data, corpus, gain):
    options = "--method=wall", "--formula=0", "--formula=E"
    plain, with_e = average_precisions(
        treeproof, data, f"{corpus}-dev", f"{corpus}-small", *options
    )
    assert with_e - plain >= gain


def test_contrast_reaches_its_figure_on_swedish(treeproof, data):
    names = "sv_talbanken-dev", "sv_talbanken-test"
    assert average_precisions(treeproof, data, *names, "--method=contrast") >= [78.5]
