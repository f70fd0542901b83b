import json
import logging

import pytest
from rq import Queue, SimpleWorker
from rq.serializers import JSONSerializer

from tests.support.commands import wait_until
from tests.support.raw_http import answer, connect
from tests.support.trees import KETTLE, conllu
from tests.support.watching import logged, metric
from treeproof_service import logs
from treeproof_service.api.app import create_app
from treeproof_service.config import Config
from treeproof_store.access.api_keys import ApiKeyStore
from treeproof_store.jobs.worker.runnable_job import RunnableJob

SENTENCE = "Otters stack pebbles"
KEY = f"tp_{'1' * 12}_{'2' * 64}"


@pytest.fixture
def read_log(capfd, monkeypatch):
    monkeypatch.setattr(logging.root, "handlers", [])
    level = logging.root.level
    logs.configure("info")
    yield lambda: [json.loads(line) for line in capfd.readouterr().err.splitlines()]
    logging.root.setLevel(level)
    logging.captureWarnings(False)


def test_a_request_is_logged_and_counted_with_its_id_and_none_of_its_text(server):
    before = metric(server, "treeproof_requests_total", status="422")
    scored = server.score(conllu(KETTLE), headers={"X-Request-Id": "proxy-7"})
    refused = server.score(SENTENCE, method=SENTENCE, headers={"X-Request-Id": SENTENCE})
    [line] = wait_until(lambda: logged(server, request_id=refused.headers["X-Request-Id"]))
    assert (line["route"], line["status"]) == ("/v1/grammars/{name}/score", 422)
    [line] = logged(server, request_id="proxy-7")
    assert line["signature"] == scored.headers["Treeproof-Signature"]
    assert metric(server, "treeproof_requests_total", status="422") == before + 1
    assert not any(word in "".join(server.log) for word in ("kettle", "Otters"))


def test_what_is_not_http_gets_a_problem_and_stays_out_of_the_log(server):
    connection = connect(server)
    connection.sendall(f"POST /v1/inception/en/{KEY}/predict {SENTENCE}\r\n\r\n".encode())
    assert answer(connection)[0] == 400
    wait_until(lambda: logged(server, logger="gunicorn.error", level="warning"))
    assert not any(secret in "".join(server.log) for secret in (KEY[16:], "Otters"))


def test_a_key_is_logged_by_its_name_alone(redis_url, redis, read_log):
    key, _ = ApiKeyStore(redis).create("annotators", "score")
    api = create_app(redis_url, Config()).test_client()
    api.post(f"/v1/inception/en/{key}/predict", data="{}")
    api.get(f"/{key}?key={key}")
    logging.warning("With %s at %s", key, "redis://:password@host")
    lines = read_log()
    assert [line.get("key") for line in lines] == ["annotators", None, None]
    assert lines[2]["message"] == "With … at redis://…host"
    assert key[16:] not in str(lines)


def test_a_fault_is_logged_by_its_kind_and_place(redis_url, read_log):
    app = create_app(redis_url, Config())
    app.add_url_rule("/faulty", view_func=lambda: int(SENTENCE))
    response = app.test_client().get("/faulty")
    fault, request = read_log()
    assert (fault["error"], request["status"]) == ("ValueError", 500)
    assert __file__ in fault["stack"][-1]
    assert fault["request_id"] == request["request_id"]
    assert fault["request_id"] in response.json["detail"]
    assert "Otters" not in str(fault) + response.text


def test_a_job_is_logged_without_its_arguments_or_its_faults_message(redis, read_log):
    queue = Queue(connection=redis, serializer=JSONSerializer)
    job = queue.enqueue("grammar_store.tasks.build_grammar", **{SENTENCE: 1})
    worker = SimpleWorker(
        [queue], connection=redis, job_class=RunnableJob, serializer=JSONSerializer
    )
    worker.work(burst=True)
    lines = read_log()
    assert [line["error"] for line in lines if line.get("job") == job.id] == ["TypeError"]
    assert "build_grammar" in str(lines)
    assert "Otters" not in str(lines)
