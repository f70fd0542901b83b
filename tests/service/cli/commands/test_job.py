"""`treeproof job` and its routes."""

from types import SimpleNamespace

import pytest

from tests.support.gateway import Gateway
from tests.support.trees import KETTLE, PARSE, TREEBANK, conllu
from treeproof_service.backend import polling

UNAVAILABLE = 503, {"Retry-After": "0"}


@pytest.mark.parametrize(
    "options", ["--format=ndjson", "--format=json --reasons", "--format=conllu --formula=E"]
)
def test_a_scoring_job_writes_what_check_does_and_frees_its_result(treeproof, server, options):
    asked = PARSE, TREEBANK, "--grammar=example", *options.split(), f"--server={server.url}"
    outcome = treeproof("job", "score", *asked)
    assert outcome.bytes == treeproof("check", *asked).bytes
    assert "Scored 2" in outcome.errors
    scorings = server.request("GET", "/v1/jobs", state="finished", limit=1).json()["jobs"]
    assert server.request("GET", scorings[0]["result_url"]).status_code == 404


def test_a_detached_job_is_shown_listed_and_fetched(treeproof, server, monkeypatch):
    monkeypatch.setenv("TREEPROOF_URL", server.url)
    job = treeproof("job", "score", PARSE, "--grammar=example", "--detach").text.strip()
    expected = server.score(PARSE.read_bytes(), headers={"Accept": "application/x-ndjson"})
    assert treeproof("job", "result", job).bytes == expected.content
    assert treeproof("job", "show", job).text == f"Job {job} (scoring) has finished.\n"
    assert f"{job}  scoring  finished" in treeproof("job", "list", "--limit=1").text


def test_jobs_are_queued_and_cancelled_with_no_server(treeproof):
    treeproof("grammar", "build", "en", "-", stdin=conllu(KETTLE))
    job = treeproof("job", "score", PARSE, "--grammar=en", "--detach").text.strip()
    assert "0 workers for builds" in treeproof("job", "list").text
    assert treeproof("job", "cancel", job).text == f"Job {job} (scoring) is cancelled.\n"
    assert "was cancelled" in treeproof("job", "result", job, code=2).errors
    assert "There is no job" in treeproof("job", "cancel", "../x", code=2).errors


@pytest.mark.parametrize(
    ("path", "status", "message"),
    [
        ("none/scorings", 404, "no grammar"),
        ("example/scorings?profile=none", 404, "no profile"),
        ("example/scorings?top=5", 422, "Unknown parameter"),
        ("example/builds?gate=wall", 422, "-F gate_parse="),
        ("example/builds?tolerance=1", 422, "Add ?gate="),
        ("example/collect?keep=1", 422, "keep"),
    ],
)
def test_what_cannot_work_is_refused_at_once(server, path, status, message):
    answer = server.request("POST", f"/v1/grammars/{path}", PARSE.read_bytes())
    assert (answer.status_code, message in answer.json()["detail"]) == (status, True)


def test_the_files_of_a_gate_are_never_learned_from(server):
    files = dict.fromkeys(["file", "gate_parse", "gate_gold"], PARSE.read_bytes())
    assert server.request("POST", "/v1/grammars/x/builds", files=files).status_code == 422


def test_a_build_is_followed_through_a_short_outage(treeproof, server):
    with Gateway(server, None, UNAVAILABLE, UNAVAILABLE) as gateway:
        asked = "followed", "-", f"--server={gateway.url}"
        outcome = treeproof("grammar", "build", *asked, stdin=conllu(KETTLE))
    server.request("DELETE", "/v1/grammars/followed")
    assert "is active" in outcome.text
    assert [seen.verb for seen in gateway.seen[:4]] == ["POST", "GET", "GET", "GET"]


@pytest.mark.parametrize(("command", "tries"), [("show", 9), ("rollback", 1)])
def test_a_long_outage_ends_a_read_and_a_write_is_never_repeated(treeproof, server, command, tries):
    with Gateway(server, *[UNAVAILABLE] * 20) as gateway:
        outcome = treeproof("grammar", command, "example", f"--server={gateway.url}", code=2)
    assert ("says 503" in outcome.errors, len(gateway.seen)) == (True, tries)


def test_with_no_worker_the_user_is_told_and_ctrl_c_cancels_the_job(treeproof, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    treeproof("grammar", "build", "en", "-", stdin=conllu(KETTLE))
    monkeypatch.setattr(polling, "time", SimpleNamespace(sleep=interrupt))
    outcome = treeproof("job", "score", PARSE, "--grammar=en", code=130)
    assert "No worker is running" in outcome.errors
    [job] = treeproof("job", "list", "--format=json").json["jobs"]
    assert job["state"] == "cancelled"
