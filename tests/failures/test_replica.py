"""A replica that loses a worker, loses Redis, or is told to stop."""

import os
import re
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import psutil
import pytest
import requests

from tests.support.commands import PATIENCE, TREEPROOF, Server, is_alive, wait_until
from tests.support.raw_http import answer, begin, connect
from tests.support.redis_servers import RedisServer, cluster
from tests.support.trees import KETTLE, conllu
from tests.support.watching import api_workers, logged, metric, others_in_progress
from treeproof_store.access.api_keys import ApiKeyStore

BODY = conllu(KETTLE).encode()


def bearer(key):
    return {"Authorization": f"Bearer {key.strip()}"}


@pytest.fixture
def build(treeproof):
    return lambda url: treeproof(
        "grammar", "build", "example", "-", "--no-contrast", "--redis", url, stdin=BODY
    )


def replace_workers(server):
    old = api_workers(server)
    for worker in old:
        worker.kill()
    wait_until(lambda: len({*api_workers(server)} - {*old}) == len(old))


def test_metrics_add_up_over_workers_and_outlast_them(redis_url, build):
    build(redis_url)
    with Server(None, "--redis", redis_url, "--workers=2") as server:

        def scored():
            return logged(server, route="/v1/grammars/{name}/score")

        def both_have_scored():
            with ThreadPoolExecutor(8) as pool:
                answers.extend(pool.map(server.score, [BODY] * 40))
            return len({line["pid"] for line in scored()}) == 2

        answers = []
        wait_until(both_have_scored)
        with begin(server, 100):
            wait_until(lambda: others_in_progress(server) == 1)
            replace_workers(server)
            assert others_in_progress(server) == 0
        route = {"route": "/v1/grammars/{name}/score"}
        for _ in range(4):
            assert metric(server, "treeproof_requests_total", status="200", **route) == len(answers)
        assert metric(server, "treeproof_request_duration_seconds_count", **route) == len(answers)
        assert metric(server, "treeproof_words_total") == 4 * len(answers)


def test_without_redis_a_replica_goes_by_the_keys_that_it_holds(tmp_path, build):
    with RedisServer(tmp_path) as redis, Server(None, "--redis", redis.url) as server:
        build(redis.url)
        store = ApiKeyStore(redis.client)
        kept, revoked = (bearer(store.create(name, "score")[0]) for name in ("kept", "revoked"))
        assert server.score(BODY, headers=revoked).status_code == 200
        store.revoke("revoked")
        # No request comes now, and yet the replica asks for the keys.
        redis.client.config_resetstat()
        wait_until(lambda: redis.client.info("commandstats").get("cmdstat_hgetall"))

        def statuses():
            return [server.score(BODY, headers=key).status_code for key in (kept, revoked, {})]

        for fail in psutil.Process(redis.process.pid).suspend, redis.kill:
            fail()
            wait_until(lambda: metric(server, "treeproof_redis_up", kept) == 0)
            assert statuses() == [200, 503, 401]
        # The new worker is forked from a master that has never seen a key.
        replace_workers(server)
        assert statuses() == [200, 503, 401]
        redis.start()
        wait_until(lambda: statuses() == [200, 401, 401])


def test_keys_and_their_limits_work_on_a_cluster(tmp_path, treeproof, redis_url):
    with cluster(tmp_path) as (url, _):
        key = bearer(treeproof("key", "create", "a", "--per-minute=2", "--redis", url).text)
        with Server(None, "--redis", url, "--queue", redis_url, "--workers=2") as server:
            answers = [server.request("GET", "/v1/grammars", headers=h) for h in ({}, *[key] * 3)]
    assert [each.status_code for each in answers] == [401, 200, 200, 429]


def is_refusing(server):
    try:
        connect(server).close()
    except ConnectionError:
        return True
    return False


@pytest.mark.parametrize("hurried", [False, True])
def test_a_stopping_replica_ends_its_requests_and_takes_no_more(redis_url, build, hurried):
    build(redis_url)
    with Server(None, "--redis", redis_url, shutdown_seconds=3600) as server:
        workers, connection = api_workers(server), begin(server, len(BODY))
        wait_until(lambda: others_in_progress(server) == 1)
        server.process.terminate()
        wait_until(lambda: is_refusing(server))
        if hurried:
            server.process.send_signal(signal.SIGINT)
        else:
            connection.sendall(BODY)
            assert answer(connection)[0] == 200
        assert server.process.wait(PATIENCE) == 0
        connection.close()
    wait_until(lambda: not any(map(is_alive, workers)))


def test_a_log_that_nobody_reads_does_not_stop_the_service(redis_url):
    with ExitStack() as stack:
        command = [*TREEPROOF, "serve", "--port=0", "--workers=1", "--redis", redis_url]
        process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.PIPE))
        stack.callback(process.terminate)
        url = re.search(r"ready at (\S+)", os.read(process.stderr.fileno(), 1000).decode())[1]
        session = stack.enter_context(requests.Session())

        def has_lost_lines():
            text = [session.get(f"{url}/metrics", timeout=PATIENCE).text for _ in range(50)][-1]
            return re.search(r"^treeproof_lost_log_lines_total [1-9]", text, re.MULTILINE)

        wait_until(has_lost_lines)
