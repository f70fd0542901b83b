"""SUD, in which the part of a label after its colon is the relation."""

import json
from pathlib import Path

import pytest

from tests.support.trees import FIELD, TREEBANK, conllu, learned
from treeproof.grammar.scorer import GrammarScorer
from treeproof.methods.options import Options
from treeproof.methods.settings import Settings

PARSE, GOLD = FIELD / "sud-parse.conllu", FIELD / "sud-gold.conllu"
RIGHT = "The/DET/2/det farmer/NOUN/3/subj closed/VERB/0/root the/DET/5/det gate/NOUN/3/comp:obj"
WRONG = RIGHT.replace("comp:obj", "comp:obl")


def renamed(labels):
    text = TREEBANK.read_text()
    for old, new in labels.items():
        text = text.replace(f"\t{old}\t", f"\t{new}\t")
    return text


SUD = renamed({"obj": "comp:obj", "obl": "comp:obl@x", "nsubj": "subj"})


@pytest.mark.parametrize(("depth", "errors"), [("auto", 4), ("sud", 4), ("base", 0)])
def test_evaluate_counts_the_relations_that_differ(treeproof, depth, errors):
    asked = PARSE, "--gold", GOLD, f"--label-depth={depth}", "--format=json"
    found = treeproof("evaluate", *asked).json
    assert (found["words"], found["errors"]) == (11, errors)


@pytest.mark.parametrize(("depth", "errors"), [("auto", 0), ("full", 1)])
def test_what_follows_an_at_sign_counts_only_on_request(treeproof, depth, errors):
    Path("parse").write_text(GOLD.read_text().replace("@tense", "@pass"))
    asked = "parse", "--gold", GOLD, f"--label-depth={depth}", "--format=json"
    assert treeproof("evaluate", *asked).json["errors"] == errors


def test_a_stored_grammar_tells_the_relations_apart(treeproof):
    treeproof("grammar", "build", "g", "-", stdin=SUD)
    assert "label depth sud" in treeproof("grammar", "show", "g").text
    checked = treeproof("check", "-", "--grammar=g", "--format=json", stdin=conllu(WRONG)).json
    assert checked["sentences"][0]["words"][4]["revision"]["deprel"] == "comp:obj"
    assert (
        treeproof("repair", "-", "--grammar=g", stdin=conllu(WRONG)).text.count("\tcomp:obj") == 1
    )
    refused = treeproof("check", PARSE, "--grammar=g", "--label-depth=full", code=2)
    assert "goes with --treebank" in refused.errors


@pytest.mark.parametrize(("depth", "is_flagged"), [("auto", False), ("full", True)])
def test_subtypes_count_in_any_scheme_on_request(treeproof, depth, is_flagged):
    Path("bank").write_text(renamed({"obj": "arg:a", "obl": "arg:b"}))
    parse = conllu(WRONG.replace("comp:obl", "arg:b").replace("subj", "nsubj"))
    asked = "-", "--treebank=bank", f"--label-depth={depth}", "--format=json"
    word = treeproof("check", *asked, stdin=parse).json["sentences"][0]["words"][4]
    assert word["flagged"] == is_flagged


def test_an_audit_finds_the_wrong_relation(treeproof):
    text = SUD + "# sent_id = planted\n" + conllu(WRONG)
    found = treeproof("audit", "-", "--top=20", "--format=json", stdin=text).json
    [own] = [f for f in found["findings"] if (f["sent_id"], f["word"]) == ("planted", 5)]
    assert own["revision"]["deprel"] == "comp:obj"
    assert "comp:obl, to become comp:obj" in json.dumps(found["kinds"])


def test_a_grammar_that_predates_the_detection_says_so(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("treeproof.methods.settings.chosen_depth", lambda asked, trees: asked)
        old = learned(SUD)
    scorers = (GrammarScorer("g", each, Options(method="wall")) for each in (old, learned(SUD)))
    assert [[w.code for w in each.provenance.warnings] for each in scorers] == [["old_grammar"], []]
    assert old.version != learned(SUD, Settings(contrast=False)).version


def test_the_option_reaches_a_server(server):
    job = server.build("deep", conllu(RIGHT), label_depth="full")
    shown = server.request("GET", "/v1/grammars/deep").json()
    server.request("DELETE", "/v1/grammars/deep")
    assert (job["state"], shown["settings"]["label_depth"]) == ("finished", "full")
