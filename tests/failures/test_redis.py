"""A Redis that is killed, hangs, fails over or fills up, under a real replica and worker."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor

from tests.support.chunks import needed_chunks, stored_chunks
from tests.support.commands import PATIENCE, Server, wait_until
from tests.support.redis_servers import (
    RedisServer,
    certify,
    cluster,
    is_in_a_whole_cluster,
    sentinel_group,
)
from tests.support.site import BODY, Load, build, relabel, scored, start_review, worker_command
from tests.support.trees import PARSE, TREEBANK
from tests.support.workers import ended, jobs_on, submit_build, workers
from treeproof_store import redis_keys
from treeproof_store.connection.urls import connect
from treeproof_store.grammars import builds
from treeproof_store.grammars.store import GrammarStore

# Far longer than a refusal takes, and far shorter than redis-py's own retries would.
QUICK_SECONDS = 15


def assert_writes_are_refused(server):
    for verb, path in (("POST", "/en/builds"), ("POST", "/en/rollback"), ("DELETE", "/en")):
        answer = server.request(verb, f"/v1/grammars{path}", BODY)
        assert (answer.status_code, "Retry-After" in answer.headers) == (503, True)
        assert answer.elapsed.total_seconds() < QUICK_SECONDS
    assert server.request("GET", "/readyz").ok


def wait_for_redis(server):
    wait_until(lambda: server.request("GET", "/v1/grammars").ok)


def are_whole(url, name, *versions):
    with connect(url, PATIENCE) as redis:
        return all(GrammarStore(redis).is_whole(name, version) for version in versions)


def test_redis_is_killed_and_restarted(tmp_path):
    with (
        RedisServer(tmp_path) as redis,
        worker_command("--redis", redis.url),
        Server(None, "--redis", redis.url) as server,
    ):
        first, second = build(server, 1), build(server, 2)
        with Load(server) as load:
            last = build(server, 5, "last")
            redis.kill()
            load.go_on()
            assert_writes_are_refused(server)
            assert server.score(BODY, "last").status_code == 503  # It has never used that one.
            redis.start()
            wait_for_redis(server)
        assert set(load.answers) == {(second, 2)}
        assert (scored(server, "last"), scored(server, version=first)) == ((last, 5), (first, 1))
        third = build(server, 3)  # by the same worker
        assert scored(server) == (third, 3)


def asking(server):
    def ask(verb, path, body=None):
        answer = server.request(verb, path, body)
        assert answer.ok, answer.text
        return answer.json()

    return ask


def test_every_acknowledged_decision_outlasts_a_kill_of_redis(tmp_path):
    def decide(version):
        action = relabel(version, f"dep{version}")
        return server.request("PUT", f"{review}/actions/a{version}", action)

    def decide_until_refused():
        while (answer := decide(len(acknowledged))).ok:
            acknowledged.append(answer)
        return answer

    acknowledged = []
    with (
        RedisServer(tmp_path) as redis,
        workers(redis.url, 1),
        Server(None, "--redis", redis.url) as server,
        ThreadPoolExecutor() as pool,
    ):
        build(server, 1)
        review = start_review(asking(server), PARSE.read_bytes(), "en")
        deciding = pool.submit(decide_until_refused)
        wait_until(lambda: len(acknowledged) >= 10 or deciding.done())
        redis.kill()
        assert deciding.result().status_code == 503
        redis.start()
        wait_for_redis(server)
        # The one that was cut off may have been saved. Sent again, it is done once either way.
        assert decide(len(acknowledged)).ok
        for version in reversed(range(len(acknowledged) + 1)):
            assert f"\tdep{version}\t" in server.request("GET", f"{review}/export").text
            assert server.request("DELETE", f"{review}/actions/a{version}").ok


def test_a_build_outlasts_a_restart_of_redis(tmp_path, monkeypatch):
    def learn_slowly(treebank, settings, progress, **options):
        progress("training", 0.5)
        with (tmp_path / "tries").open("a") as tries:
            tries.write("x")
        wait_until(lambda: progress("training", 0.5) or (tmp_path / "go").exists())
        return learn(treebank, settings, progress, **options)

    learn = builds.learn
    monkeypatch.setattr(builds, "learn", learn_slowly)
    with RedisServer(tmp_path) as redis, workers(redis.url, 1):
        jobs = jobs_on(connect(redis.url, PATIENCE))
        job = submit_build(jobs, BODY)
        wait_until((tmp_path / "tries").exists)
        redis.kill()
        redis.start()
        (tmp_path / "go").touch()
        assert are_whole(redis.url, "en", ended(jobs, job)["result"]["version"])
    assert (tmp_path / "tries").read_text() == "x"


def test_redis_hangs(tmp_path):
    with (
        RedisServer(tmp_path) as redis,
        workers(redis.url, 1),
        Server(None, "--redis", redis.url) as server,
    ):
        version = build(server, 2)
        with Load(server) as load:
            os.kill(redis.process.pid, signal.SIGSTOP)
            try:
                load.go_on()
                answer = server.request("POST", "/v1/grammars/other/builds", BODY)
            finally:
                os.kill(redis.process.pid, signal.SIGCONT)
        assert (answer.status_code, answer.elapsed.total_seconds() < QUICK_SECONDS) == (503, True)
        assert set(load.answers) == {(version, 2)}


def test_a_sentinel_fails_over(tmp_path):
    with (
        sentinel_group(tmp_path, certify(tmp_path)) as (url, master, replica),
        workers(url, 1),
        Server(None, "--redis", url) as server,
    ):
        first = build(server, 1)
        wait_until(lambda: replica.client.exists(redis_keys.history("en")))
        with Load(server) as load:
            master.kill()
            load.go_on()
            wait_until(lambda: replica.client.info("replication")["role"] == "master")
            wait_for_redis(server)
            second = build(server, 2)
            wait_until(lambda: (second, 2) in load.answers)
        assert set(load.answers) == {(first, 1), (second, 2)}
        assert are_whole(replica.url, "en", first, second)


def test_a_cluster_with_a_queue_apart_loses_a_node(tmp_path, treeproof):
    with (
        cluster(tmp_path, certify(tmp_path)) as (url, nodes),
        RedisServer(tmp_path) as queue,
        worker_command("--redis", url, "--queue", queue.url),
        Server(None, "--redis", url, queue_url=queue.url) as server,
    ):
        assert "--queue URL" in treeproof("worker", "--redis", url, code=2).errors
        first, second = build(server, 1), build(server, 2)
        asked = TREEBANK, "--grammar=en", "--format=ndjson", "--redis", url
        in_bulk = treeproof("job", "score", *asked, "--queue", queue.url)
        assert in_bulk.bytes == treeproof("check", *asked).bytes
        assert queue.client.keys("treeproof:grammar:*") == queue.client.keys("*:chunk:*") == []
        assert [node.client.keys("rq:*") for node in nodes] == [[]] * 3

        review = start_review(asking(server), PARSE.read_bytes(), "en")
        asking(server)("PUT", f"{review}/actions/a", relabel(0, "dep"))

        [node] = [node for node in nodes if node.client.keys(redis_keys.history("en"))]
        with Load(server) as load:
            node.kill()
            load.go_on()
            assert server.request("POST", "/v1/grammars/en/rollback").status_code == 503
            node.start()
            wait_until(lambda: all(map(is_in_a_whole_cluster, nodes)))
            wait_for_redis(server)
        assert set(load.answers) == {(second, 2)}
        assert server.request("POST", "/v1/grammars/en/rollback").json()["version"] == first
        collect = "grammar", "collect", "--redis", url, "--keep=2"
        assert "\t2\tdep\t" in server.request("GET", f"{review}/export").text
        build(server, 3)
        assert f"{second} stays: used by a review" in treeproof(*collect).text
        assert server.request("DELETE", review).ok
        assert f"{second} is deleted" in treeproof(*collect).text


def test_redis_is_full(tmp_path):
    with (
        RedisServer(tmp_path, "maxmemory-policy noeviction") as redis,
        workers(redis.url, 1),
        Server(None, "--redis", redis.url) as server,
    ):
        old, version = build(server, 1), build(server, 2)
        chunks = stored_chunks(redis.client)

        # There is room for the upload, but not for its grammar.
        redis.client.config_set("maxmemory", redis.client.info("memory")["used_memory"] + 1_500_000)
        job = server.build("en", TREEBANK.read_bytes(), simulations="true")
        assert (job["state"], job["error"].startswith("Redis is full.")) == ("failed", True)
        assert stored_chunks(redis.client) == chunks
        assert redis.client.keys("treeproof:s*") == []

        redis.client.config_set("maxmemory", 1)
        with Load(server) as load:
            refused = server.request("POST", "/v1/grammars/en/builds", BODY)
            assert (refused.status_code, "is full" in refused.json()["detail"]) == (503, True)
            assert server.request("DELETE", "/v1/grammars/en", version=old).status_code == 204
        assert set(load.answers) == {(version, 2)}
        assert stored_chunks(redis.client) == needed_chunks(redis.client) < chunks

        redis.client.config_set("maxmemory", 0)
        assert build(server, 3) == scored(server)[0]
