import json

from tests.support.trees import KETTLE, OTTERS, PARSE, TREEBANK, conllu, with_mistakes
from treeproof_service.api.schemas.grammars import Grammar, NewProfile
from treeproof_service.api.schemas.jobs import Job

GOLD = TREEBANK.read_text()


def test_the_life_of_a_grammar(server):
    path = "/v1/grammars/life"

    def subjects(**query):
        return server.request("GET", f"{path}/counts", ngram="nsubj:NOUN VERB-H", **query).json()

    one = server.build("life", conllu(KETTLE))["result"]["version"]
    server.build("life", conllu(KETTLE, OTTERS))
    assert (subjects()["count"], subjects(version=one)["count"]) == (2, 1)
    shown = server.request("GET", path).json()
    assert Grammar().validate(shown) == {}
    assert [(v["words"], v["active"]) for v in shown["versions"]] == [(7, True), (4, False)]

    server.request("PUT", f"{path}/active", json.dumps({"version": one}))
    assert server.score(conllu(KETTLE), "life").json()["grammar"]["version"] == one
    server.request("POST", f"{path}/rollback")
    assert subjects()["count"] == 2

    export = server.request("GET", f"{path}/export").content
    assert server.request("DELETE", path).status_code == 204
    assert server.score(conllu(KETTLE), "life").status_code == 404
    assert server.request("POST", f"{path}/import", export).json()["version"] == shown["version"]
    assert subjects()["count"] == 2
    assert "life" in [g["name"] for g in server.request("GET", "/v1/grammars").json()["grammars"]]


def test_a_build_reports_what_it_skipped_and_a_failed_one_changes_nothing(server):
    job = server.build("skips", conllu(KETTLE, KETTLE.replace("/2/", "/9/")))
    assert Job().validate(job) == {}
    assert (job["state"], job["progress"], job["result"]["skipped"]) == ("finished", 1, 1)
    assert job["result"]["problems"][0]["line"] == 6
    assert "falls back to wall" in job["result"]["warnings"][0]["message"]

    failed = server.build("skips", "This is plain text.\n")
    assert (failed["state"], "plain text" in failed["error"]) == ("failed", True)
    assert server.request("GET", "/v1/grammars/skips").json()["version"] == job["result"]["version"]


def test_a_profile_is_refitted_on_a_rebuild_and_travels_with_an_export(server):
    path = "/v1/grammars/fitted"

    def scored(name="fitted"):
        return server.score(PARSE.read_bytes(), name, profile="poor").json()

    server.build("fitted", GOLD)
    sample = {"parse": with_mistakes(GOLD, confidence=True), "gold": GOLD}
    made = server.request("PUT", f"{path}/profiles/poor", files=sample).json()
    assert NewProfile().validate(made) == {}
    assert made["confidence"] == "Conf"
    first = scored()
    assert first["calibrated"]
    assert first["signature"].endswith(f"|profile:poor@{made['id']}")
    assert 'under "Conf", which no word has' in first["warnings"][0]["message"]

    # A version in another scheme cannot use it, but hands its sample on.
    ud1 = GOLD.replace("\tobj", "\tdobj").replace("\tobl", "\tnmod")
    foreign = server.build("fitted", ud1)["result"]
    assert (foreign["profiles"], "does not fit" in foreign["warnings"][0]["message"]) == ([], True)
    assert scored()["status"] == 422
    assert server.build("fitted", GOLD + conllu(KETTLE))["result"]["profiles"] == ["poor"]
    second = scored()
    assert second["calibrated"]
    assert second["sentences"] != first["sentences"]

    export = server.request("GET", f"{path}/export").content
    server.request("POST", "/v1/grammars/copy/import", export)
    assert scored("copy")["sentences"] == second["sentences"]

    assert server.request("DELETE", f"{path}/profiles/poor").status_code == 204
    assert scored()["status"] == 404
    server.request("PUT", f"{path}/active", json.dumps({"version": first["grammar"]["version"]}))
    assert scored() == first
