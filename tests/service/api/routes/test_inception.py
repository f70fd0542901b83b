import json
import re

import cassis
import pytest

from tests.support.commands import wait_until
from tests.support.inception import LAYER, arcs, request, suggestions
from tests.support.trees import KETTLE, TREEBANK, conllu
from treeproof.names import check_name
from treeproof_service.api.app import create_app
from treeproof_service.config import Config
from treeproof_store import redis_keys
from treeproof_store.grammars.store import GrammarStore
from treeproof_store.jobs.inception import project_grammar_name

ATE = "The/DET/2/det children/NOUN/3/nsubj ate/VERB/0/root the/DET/5/det soup/NOUN/3/obj"
SPOON = f"{ATE} with/ADP/8/case a/DET/8/det spoon/NOUN/3/nmod ./PUNCT/3/punct"
WRONG_HEAD = ATE.replace("The/DET/2", "The/DET/5") + " ./PUNCT/3/punct"
GOTHIC = "𐌰𐌱𐌲/PROPN/2/nsubj 😀/VERB/0/root"


def post(server, route, message, name="example"):
    return server.request("POST", f"/v1/inception/{name}/{route}", json.dumps(message))


def suggested(server, *sentences, name="example", **metadata):
    answer = post(server, "predict", request(conllu(*sentences), **metadata), name)
    assert answer.status_code == 200, answer.text
    return suggestions(answer.json()["document"])


def trained(server, *texts, name="example", project):
    answer = post(server, "train", request(*texts, project=project, training=True), name)
    assert (answer.status_code, answer.content) == (204, b"")

    def ended():
        job = server.request("GET", answer.headers["Location"]).json()
        return job["state"] not in ("queued", "running") and job

    return wait_until(ended)


def brief(found):
    return [(arc["Governor"], arc["DependencyType"], arc["Dependent"]) for arc in found]


def test_a_relabelling_is_a_correction_with_the_score_and_reason_that_score_gives(server):
    [arc] = suggested(server, SPOON)
    word = server.score(conllu(SPOON), reasons="true").json()["sentences"][0]["words"][7]
    assert brief([arc]) == [("ate", "obl", "spoon")]
    assert float(arc["DependencyType_score"]) == word["revision"]["score"]
    assert arc["DependencyType_score_explanation"] == word["reason"]
    assert arc["DependencyType_correction"] == "true"


def test_a_new_head_says_which_arc_to_delete(server):
    [arc] = [arc for arc in suggested(server, WRONG_HEAD) if arc["text"] == "The"]
    assert (arc["Governor"], arc["DependencyType_correction"]) == ("children", "false")
    assert arc["DependencyType_score_explanation"].endswith('delete the arc det from "soup".')


def test_offsets_are_utf16_and_the_annotations_come_back_as_they_were(server):
    message = request(conllu(GOTHIC, SPOON.replace("spoon", "sp🥄on")))
    document = post(server, "predict", message).json()["document"]
    found = suggestions(document)
    assert ("ate", "obl", "sp🥄on") in brief(found)
    assert all(arc["text"] == arc["Dependent"] for arc in found)
    kept = [arc for arc in arcs(document) if arc not in found]
    assert sorted(brief(kept)) == sorted(brief(arcs(message["document"]["xmi"])))
    cas = cassis.load_cas_from_xmi(document, cassis.load_typesystem(message["typeSystem"]))
    indexed = [arc for arc in cas.select(LAYER) if arc.inception_internal_predicted]
    assert [arc.get_covered_text() for arc in indexed] == [arc["text"] for arc in found]


@pytest.mark.parametrize(
    ("old", "new", "is_checked"),
    [
        ("ate/VERB/0", "ate/VERB/_", True),  # no loop on the root
        ("soup/NOUN/3/obj", "soup/NOUN/3/obj/2:dep", True),  # an enhanced arc
        ("soup/NOUN/3/obj", "soup/NOUN/3/obj/2:dep/basic", False),  # two heads
        ("soup/NOUN/3", "soup/NOUN/4", False),  # a cycle
    ],
)
def test_only_whole_trees_are_checked(server, old, new, is_checked):
    assert bool(suggested(server, SPOON.replace(old, new))) == is_checked


def test_only_the_words_with_no_arc_get_one_in_an_unfinished_tree(server):
    unfinished = SPOON.replace("soup/NOUN/3", "soup/NOUN/_").replace("The/DET/2", "The/DET/_")
    assert brief(suggested(server, unfinished)) == [
        ("children", "det", "The"),
        ("ate", "obj", "soup"),
    ]


def test_bare_words_get_a_whole_tree(server):
    bare = " ".join(f"{word}/_/_/_" for word in ("She", "bought", "the", "coat"))
    assert brief(suggested(server, bare)) == [
        ("bought", "nsubj", "She"),
        ("bought", "root", "bought"),
        ("coat", "det", "the"),
        ("bought", "obj", "coat"),
    ]


def test_a_tree_that_still_lacks_tags_is_neither_checked_nor_learned_from(server):
    untagged = re.sub("/[A-Z]+/", "/_/", SPOON)
    assert brief(suggested(server, untagged, SPOON)) == [("ate", "obl", "spoon")]
    assert "no UPOS" in post(server, "predict", request(conllu(untagged))).json()["detail"]
    assert "have 4 words" in trained(server, conllu(untagged, KETTLE), project=5)["error"]


def test_training_builds_a_grammar_of_its_own(server):
    def shown(name):
        return server.request("GET", f"/v1/grammars/{name}").json()

    before, text = shown("example"), TREEBANK.read_text().replace("\tobl\t", "\tadjunct\t")
    for documents in [text], [text, conllu(GOTHIC, KETTLE.replace("/3/", "/_/"))]:
        job = trained(server, *documents, project=1)
    assert job["result"]["words"] == before["words"] + 2
    assert shown("example") == before
    assert shown("inception-1-example")["version"] == job["result"]["version"]
    assert ("ate", "adjunct", "spoon") in brief(suggested(server, SPOON, project=1))
    assert brief(suggested(server, SPOON, project=2)) == [("ate", "obl", "spoon")]
    server.request("DELETE", "/v1/grammars/inception-1-example")


def test_a_project_with_no_grammar_gets_no_suggestions_until_it_has_enough_trees(server):
    assert post(server, "predict", request(conllu(SPOON), project=3), "new").status_code == 404
    assert "have 4 words" in trained(server, conllu(KETTLE), name="new", project=3)["error"]
    assert suggested(server, SPOON, name="new", project=3) == []


def test_training_leaves_alone_a_grammar_that_happens_to_have_its_name(server):
    export = server.request("GET", "/v1/grammars/example/export").content
    server.request("POST", "/v1/grammars/inception-4-example/import", export)
    answer = post(server, "train", request(conllu(KETTLE), project=4, training=True))
    server.request("DELETE", "/v1/grammars/inception-4-example")
    assert (answer.status_code, "left alone" in answer.text) == (409, True)


def test_an_earlier_training_gives_no_right_to_a_later_import(server):
    assert trained(server, conllu(KETTLE), project=6)["state"] == "failed"
    export = server.request("GET", "/v1/grammars/example/export").content
    server.request("POST", "/v1/grammars/inception-6-example/import", export)
    answer = post(server, "train", request(conllu(KETTLE), project=6, training=True))
    server.request("DELETE", "/v1/grammars/inception-6-example")
    assert (answer.status_code, "left alone" in answer.text) == (409, True)


def test_a_grammar_that_the_first_release_trained_stays_the_project_s(redis_url, redis, grammar):
    GrammarStore(redis).publish("inception-1-en", grammar)
    redis.set(redis_keys.training("inception-1-en")[0], "j-0000000000000000")
    message = request(conllu(KETTLE), project=1, training=True)
    api = create_app(redis_url, Config()).test_client()
    assert api.post("/v1/inception/en/train", json=message).status_code == 204


def test_one_training_at_a_time_for_each_project(redis_url):
    api = create_app(redis_url, Config()).test_client()  # with no worker
    messages = (request(conllu(KETTLE), project=project, training=True) for project in (1, 1, 2))
    answers = [api.post("/v1/inception/en/train", json=message) for message in messages]
    assert [answer.status_code for answer in answers] == [204, 429, 204]


def test_long_names_stay_valid_and_apart():
    names = {check_name(project_grammar_name("a" * 63 + last, 1 << 62)) for last in "xy"}
    assert len(names) == 2


@pytest.mark.parametrize("route", ["predict", "train"])
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"metadata": {"layer": "x.POS", "feature": "PosValue", "projectId": 1}}, "Set it to"),
        ({"metadata": None}, "not a request of INCEpTION"),
        ({"typeSystem": "<a"}, "type system cannot be read"),
        ({"typeSystem": '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'}, "DOCTYPE"),
    ],
)
def test_bad_requests_name_the_cause(server, route, change, cause):
    answer = post(server, route, request(conllu(KETTLE), training=route == "train") | change)
    assert (answer.status_code, cause in answer.json()["detail"]) == (422, True)


def test_a_document_in_another_scheme_gets_the_cause_and_no_suggestions(server):
    sentence = SPOON.replace("/nmod", "/pobj").replace("/obj", "/dobj").replace("/root", "/ROOT")
    assert "spaCy's English" in post(server, "predict", request(conllu(sentence))).json()["detail"]
