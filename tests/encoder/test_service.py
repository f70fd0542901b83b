"""An encoder behind the HTTP API."""

import json
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor, as_completed

import pytest

from tests.encoder import tiny
from tests.support import inception
from tests.support.commands import PATIENCE, Server, wait_until
from tests.support.reviews import Review
from tests.support.trees import ROOT, arcs
from treeproof.methods.encoder.model import EncoderModel
from treeproof_client import Client
from treeproof_service.api import concurrency_limit
from treeproof_service.api.app import create_app
from treeproof_service.config import Config

LIMIT = 200
# This has 600 words.
WRONG = tiny.meals(tiny.NEW_NOUNS, rightly=False)
ONE = tiny.meal(tiny.TOOLS[-1], False)


@pytest.fixture(scope="module")
def server(encoder, export, tmp_path_factory):
    with Server(
        tmp_path_factory.mktemp("server"), encoders=encoder, max_encoder_words=LIMIT
    ) as own:
        assert own.request("POST", "/v1/grammars/example/import", export.read_bytes()).ok
        yield own


@pytest.mark.parametrize("route", ["grammars/g/builds", "audits", "reviews", "projections"])
def test_only_a_listed_model_can_be_named_and_never_its_path(server, encoder, route):
    for name in str(encoder), "../tiny", "google-bert/bert-base-cased":
        files = {"file": ONE}
        answer = server.request("POST", f"/v1/{route}", files=files, encoder=name)
        assert answer.status_code == 422
        assert "It offers tiny. Its operator lists them in TREEPROOF_ENCODERS." in answer.text


def test_a_build_reports_its_training_and_shows_no_path(server, encoder):
    jobs = []
    with Client(server.url) as client:
        built = client.build(tiny.TRAINING, grammar="built", encoder="tiny", progress=jobs.append)
    assert built["encoder_summary"]["weight"] > 0.5
    assert len({job.progress for job in jobs if job.stage == "training the encoder"}) > 1
    shown = server.request("GET", "/v1/grammars/built")
    assert (shown.json()["default_method"], shown.json()["settings"]["encoder"]) == (
        "encoder",
        "tiny",
    )
    assert str(encoder.parent) not in shown.text + server.request("GET", "/v1/jobs").text


def test_a_training_says_how_long_it_will_take_and_can_be_cancelled(server):
    submitted = server.request(
        "POST", "/v1/grammars/long/builds", tiny.TRAINING * 8, encoder="tiny"
    )

    def job():
        return server.request("GET", submitted.headers["Location"]).json()

    wait_until(lambda: (now := job())["stage"] == "training the encoder" and now["seconds_left"])
    assert server.request("DELETE", submitted.headers["Location"]).ok
    wait_until(lambda: job()["state"] != "running")
    assert job()["state"] == "cancelled"
    assert server.request("GET", "/v1/grammars/long").status_code == 404


def test_a_long_request_is_pointed_to_the_bulk_job(server):
    refused = server.score(WRONG)
    assert (refused.status_code, refused.json()["max_words"]) == (413, LIMIT)
    assert "/v1/grammars/example/scorings" in refused.json()["detail"]
    assert server.score(WRONG, method="contrast").ok
    job = server.request("POST", "/v1/grammars/example/scorings?format=json", WRONG).headers[
        "Location"
    ]
    wait_until(lambda: server.request("GET", job).json()["state"] == "finished")
    result = server.request("GET", f"{job}/result").json()
    assert [each["words"][tiny.X]["flagged"] for each in result["sentences"]] == [True] * 100


@pytest.mark.parametrize(
    "route",
    ["grammars/example/repair", "diagrams?grammar=example"],
)
def test_the_other_direct_routes_have_the_limit_too(server, route):
    assert server.request("POST", f"/v1/{route}", ONE).ok
    assert server.request("POST", f"/v1/{route}", WRONG).status_code == 413


def test_an_answer_comes_as_ndjson_too(server):
    lines = server.score(ONE, headers={"Accept": "application/x-ndjson"}).text.splitlines()
    assert sum('"flagged":true' in line for line in lines) == 1


def test_the_command_and_the_python_client_send_batches_that_fit(server, treeproof):
    lines = [*range(1, 700, 7)]
    remote = "-", "--grammar=example", "--server", server.url
    checked = treeproof("check", *remote, "--format=json", stdin=WRONG).json["sentences"]
    assert [each["line"] for each in checked if each["words"][tiny.X]["flagged"]] == lines
    drawn = treeproof("diagram", *remote, "--format=text", stdin=WRONG).text
    assert drawn.count("suspect") == 100
    with Client(server.url) as client:
        scored = client.score(WRONG, grammar="example").sentences
        assert [each.line for each in scored if each.words[tiny.X].flagged] == lines
        repaired = client.repair(WRONG, grammar="example", lead=0.2)
    assert (repaired.changed, arcs(repaired.text)) == (100, arcs(tiny.meals(tiny.NEW_NOUNS)))


def test_the_javascript_client_sends_batches_that_fit(server):
    program = """
        import { readFileSync } from "node:fs";
        import { Client } from "./dist/index.js";
        const [client, parse] = [new Client(process.argv[1]), readFileSync(0)];
        const scores = await client.score(parse, { grammar: "example" });
        const repaired = await client.repair(parse, { grammar: "example", lead: 0.2 });
        console.log(JSON.stringify([scores.sentences.map((each) => each.line), repaired]));"""
    package = ROOT / "clients/javascript"
    subprocess.run(["npm", "run", "--silent", "build"], cwd=package, check=True)
    command = ["node", "--input-type=module", "--eval", program, server.url]
    lines, repaired = json.loads(
        subprocess.check_output(command, cwd=package, input=WRONG, text=True)
    )
    assert lines == [*range(1, 700, 7)]
    assert repaired.count("\n") == 700
    assert arcs(repaired) == arcs(tiny.meals(tiny.NEW_NOUNS))


def test_a_fast_request_is_answered_while_slow_ones_fill_their_queue(
    export, redis_url, monkeypatch
):
    app, release = create_app(redis_url, Config.from_environment()), threading.Event()
    app.test_client().post("/v1/grammars/g/import", data=export.read_bytes())
    predict = EncoderModel.predict

    def held_up(*arguments):
        assert release.wait(PATIENCE)
        return predict(*arguments)

    def status(method):
        """This takes a slot, as our gunicorn worker does for each request."""
        concurrency_limit.current_slot.set(slot := concurrency_limit.Slot())
        slot.move_to(concurrency_limit.SMALL)
        answer = app.test_client().post(f"/v1/grammars/g/score?method={method}", data=ONE)
        slot.release()
        return answer.status_code

    monkeypatch.setattr(EncoderModel, "predict", held_up)
    with ThreadPoolExecutor(18) as threads:
        slow = [threads.submit(status, "encoder") for _ in range(17)]
        refused = next(as_completed(slow, PATIENCE)).result()
        fast = threads.submit(status, "contrast").result(PATIENCE)
        waiting = sum(not each.done() for each in slow)
        release.set()
    assert (refused, fast, waiting) == (503, 200, 16)
    assert sorted(each.result() for each in slow) == [200] * 16 + [503]


def test_inception_gets_its_suggestion(server):
    answer = server.request(
        "POST", "/v1/inception/example/predict", json.dumps(inception.request(ONE))
    )
    [arc] = inception.suggestions(answer.json()["document"])
    assert (arc["Governor"], arc["DependencyType"]) == ("ate", "obl")


@pytest.mark.parametrize("own_treebank", [False, True])
def test_a_review_suggests_and_rescores(server, own_treebank):
    files = [("file", ("parse.conllu", ONE))]
    if own_treebank:
        files.append(("treebank", ("train.conllu", tiny.TRAINING)))
        review = Review(server, files, encoder="tiny", mode="check")
    else:
        review = Review(server, files, grammar="example")
    assert review.about["state"] == "ready", review.about
    [doubt] = review.get("/sentences/1")["doubts"]
    assert (doubt["suggestion"]["deprel"], doubt["probability"] > 0.8) == ("obl", True)
    assert review.decide(1, (tiny.X + 1, "change", 2, "obl")).ok
    assert review.get("/sentences/1")["words"][tiny.X]["error_probability"] < 0.2
    assert review.request("DELETE").ok
