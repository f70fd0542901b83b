"""Damaged versions, and changes of version that race with each other and with requests."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.chunks import largest_chunk, needed_chunks, stored_chunks
from tests.support.commands import PATIENCE, Server, wait_until
from tests.support.redis_servers import RedisServer
from tests.support.site import BODY, Load, build, scored
from tests.support.trees import PARSE, ROOT, TREEBANK, with_mistakes
from tests.support.workers import workers
from treeproof_store import chunks
from treeproof_store.connection.urls import connect
from treeproof_store.grammars.store import GrammarStore


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("redis")) as redis:
        yield redis.url


@pytest.fixture(scope="module")
def replicas(url):
    with Server(None, "--redis", url) as one, Server(None, "--redis", url) as other:
        yield one, other


@pytest.fixture
def store(url):
    with connect(url, PATIENCE) as redis:
        redis.flushall()
        yield GrammarStore(redis)


@pytest.mark.parametrize(
    ("copies", "damage"),
    [(11, lambda redis, key: redis.delete(key)), (12, lambda redis, key: redis.setbit(key, 1, 0))],
    ids=["missing", "corrupt"],
)
def test_a_chunk_is_damaged(copies, damage, url, store, replicas):
    holder, newcomer = replicas
    with workers(url, 1):
        version = build(holder, copies)
        assert scored(holder) == (version, copies)
        damage(store.redis, largest_chunk(store.redis))
        assert scored(holder) == (version, copies)
        refused = newcomer.score(BODY, "en")
        assert refused.status_code == 503
        assert f'Version {version} of grammar "en" has a missing or' in refused.json()["detail"]
        assert build(newcomer, copies) == version
    assert scored(newcomer) == (version, copies)
    assert stored_chunks(store.redis) == needed_chunks(store.redis)


@pytest.mark.parametrize("copies", [(2, 3), (4, 4)], ids=["two treebanks", "one treebank"])
def test_two_builds_of_one_name_at_once(copies, url, store, replicas, monkeypatch):
    def together(redis, written):
        """Neither is published before both are written."""
        if redis.exists("test:racing"):
            redis.sadd("test:written", os.getpid())
            wait_until(lambda: redis.scard("test:written") == 2)
        return exist(redis, written)

    exist = chunks.exist
    monkeypatch.setattr(chunks, "exist", together)
    with workers(url, 2), ThreadPoolExecutor() as pool:
        first = build(replicas[0], 1)
        store.redis.set("test:racing", 1)
        with Load(*replicas) as load:
            built = set(zip(pool.map(build, replicas, copies), copies, strict=True))
            load.go_on()
    assert set(load.answers) <= {(first, 1), *built}
    assert scored(replicas[0]) == scored(replicas[1]) in built
    assert {scored(replicas[1], version=version) for version, _ in built} == built
    assert stored_chunks(store.redis) == needed_chunks(store.redis)


def test_a_rollback_under_load(url, store, replicas):
    one, other = replicas
    with workers(url, 1):
        old, new = build(one, 5), build(one, 6)
    with Load(one, other) as load:
        for _ in range(10):
            assert one.request("POST", "/v1/grammars/en/rollback").ok
            assert scored(other) == scored(one) == (old, 5)
            load.go_on()
            assert other.request("PUT", "/v1/grammars/en/active", f'{{"version":"{new}"}}').ok
            assert scored(one) == scored(other) == (new, 6)
            load.go_on()
    assert set(load.answers) == {(old, 5), (new, 6)}


def test_no_forged_export_makes_a_kernel_read_out_of_bounds(grammar, tmp_path):
    """In a process of its own, whose kernels are compiled again to check every index."""
    (tmp_path / "export").write_bytes(grammar.pack())
    sentences = with_mistakes(TREEBANK.read_text()).split("\n\n")[:25]
    (tmp_path / "parse").write_text(PARSE.read_text() + "\n\n".join([*sentences, ""]))
    checked = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
    command = [
        sys.executable,
        "-m",
        "tests.support.forging",
        tmp_path / "export",
        tmp_path / "parse",
    ]
    run = subprocess.run(
        command, env=os.environ | checked, cwd=ROOT, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout[-300:] + run.stderr[-3000:]
    outcomes = [line for line in run.stdout.splitlines() if line in ("refused", "scored")]
    assert min(outcomes.count("refused"), outcomes.count("scored")) > 50
