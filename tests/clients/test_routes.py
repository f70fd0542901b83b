"""Both clients cover each route of openapi.yaml."""

import json
import re

import pytest
import yaml

import treeproof_client
from tests.support.gateway import Gateway
from tests.support.reviews import TOWN_HALLS, ZORPS
from tests.support.trees import KETTLE, PARSE, ROOT, TREEBANK, conllu, rows, with_mistakes
from treeproof_client import Client

# INCEpTION is their client.
_NOT_FOR_CLIENTS = re.compile(r"/v1/inception/").match
PATHS = yaml.safe_load((ROOT / "openapi.yaml").read_text(encoding="utf-8"))["paths"]
ROUTES = {
    f"{verb.upper()} {path}"
    for path in PATHS
    for verb in PATHS[path].keys() - {"parameters"}
    if not _NOT_FOR_CLIENTS(path)
}
PARALLEL = ROOT / "examples/parallel"


def tour(client, folder):
    """Call each route. A new one gets a line here."""
    assert (client.health(), client.readiness()) == ({"status": "ok"}, {"status": "ready"})

    assert client.key() == {"name": None, "scope": None}
    client.export_grammar("example", folder / "export")
    first = client.import_grammar("tour", folder / "export")["version"]
    parse = with_mistakes(TREEBANK.read_text())
    assert client.calibrate(parse, gold=TREEBANK, grammar="tour", profile="p")["errors"] > 100
    assert client.score(PARSE, grammar="tour", profile="p").calibrated
    client.delete_profile("tour", "p")
    assert client.grammar("tour")["profiles"] == []
    assert client.repair(PARSE, grammar="tour").changed == 1
    assert client.estimate(parse * 2, grammar="tour")["is_weaker"]

    parsed = client.parse("The farmer closed the gate\n", grammar="tour")
    assert (rows(parsed.text)[0][1][6:8], parsed.attached) == (["3", "nsubj"], 5)

    jobs = []
    built = client.build(conllu(KETTLE, KETTLE), grammar="tour", progress=jobs.append)
    assert json.loads(client.result(jobs[-1].id)) == client.job(jobs[-1].id).result == built
    assert client.count("tour", pair="DET NOUN")["count"] == 2
    assert client.rollback("tour")["version"] == first
    assert client.activate("tour", built["version"])["words"] == 8
    assert "method:bigram" in client.signature("tour", method="bigram")["signature"]
    assert client.collect("tour", keep=2)["deleted"] == []
    scoring = client.score_corpus(conllu(KETTLE), grammar="tour", format="json")
    assert len(json.loads(client.result(scoring.id))["sentences"]) == 1
    assert client.cancel(scoring.id) in client.jobs(state="finished")
    client.delete_grammar("tour")
    assert "tour" not in [grammar["name"] for grammar in client.grammars()]

    penn = "(S (NP (NML (NN a) (NN b)) (NN c)))\n(S (NP (NN a) (NN b) (NN c)))\n"
    assert client.consistency(penn)["groups"][0]["nuclei"][0]["text"] == "a b c"
    assert len(client.audit(parse, top=3, ignore=["lemma", "feats"])["findings"]) == 3
    assert client.diagram(conllu(KETTLE)).diagrams[0].placements[1].role == "subject"
    assert client.compare(PARSE, PARSE)["summary"]["differing"] == 0
    links = {name: PARALLEL / f"{name}.align" for name in ("forward", "reverse")}
    projected = client.project(PARALLEL / "en.conllu", PARALLEL / "pl.conllu", **links, rules="pl")
    assert all(row[6].isdigit() for row in rows(projected)[0])


def tour_of_reviews(client):
    id = client.start_review(TOWN_HALLS, mode="consistency")["id"]
    assert id in [review["id"] for review in client.reviews()]
    assert client.review_items(id)["items"] == client.review_problems(id)["problems"] == []
    group = client.review_groups(id)["groups"][0]["id"]
    assert client.review_group(id, group)["phrases"][0]["text"] == "town hall"
    outcome = client.decide(
        id, {"sentences": client.preview_variant(id, group, "first")["sentences"]}
    )
    changed = outcome["sentences"][0]["sentence"]
    assert client.review_sentence(id, changed)["version"] == 1
    assert len(client.review_log(id)["decisions"]) == client.review(id)["progress"]["changed_words"]
    assert client.review_history(id)["decisions"][0]["sentence"] == changed
    assert client.claim(id, "me", {"sentence": changed})["granted"]
    client.release_claim(id, "me")
    assert client.rename_review(id, "Halls")["title"] == "Halls"
    client.undo(id, outcome["id"])
    assert client.export_review(id).decode() == TOWN_HALLS
    with pytest.raises(treeproof_client.TreeproofError, match="random sample"):
        client.calibrate_on_review(id, "p")
    client.delete_review(id)

    client.build(TREEBANK, grammar="taught")
    id = client.start_review(ZORPS, mode="parse", grammar="taught")["id"]
    keep = {"sentence": 1, "version": 0, "words": [{"word": 1, "decision": "keep"}]}
    client.decide(id, {"sentences": [keep]})
    learned = client.learn_from_review(id)
    assert client.review_rounds(id)["rounds"][1]["version"] == learned["version"]


def test_the_python_client_calls_every_route(server, tmp_path):
    with Gateway(server) as gateway, Client(gateway.url) as client:
        tour(client, tmp_path)
        tour_of_reviews(client)
        gateway.faults.append((413, {}))  # What is too large for a request goes to a job.
        assert client.parse("Otters stack\n", grammar="example").attached == 2
    called = "\n".join(f"{seen.verb} {seen.path.partition('?')[0]}" for seen in gateway.seen)
    patterns = {route: re.sub(r"{\w+}", r"[^/\n]+", f"(?m)^{route}$") for route in ROUTES}
    assert {route for route in ROUTES if not re.search(patterns[route], called)} == set()


def test_the_javascript_client_has_every_route():
    modules = (ROOT / f"clients/javascript/src/{name}.ts" for name in ("index", "batching"))
    source = "".join(module.read_text(encoding="utf-8") for module in modules)
    assert {*re.findall(r'"([A-Z]+ /[^"]*)"', source)} == ROUTES


def test_every_public_name_and_method_is_documented():
    page = (ROOT / "docs/python-client.md").read_text(encoding="utf-8")
    methods = [name for name in dir(Client) if not name.startswith("_")]
    assert {*treeproof_client.__all__, *methods} - {*re.findall(r"`(\w+)", page)} == set()
