"""A projection's shards over several workers, on a real Redis."""

import os

import pytest

from tests.support.commands import PATIENCE, wait_until
from tests.support.parallel import invented, projected, upload
from tests.support.workers import workers
from treeproof.errors import InputError
from treeproof.projection import pipeline
from treeproof.projection.passes import Passes
from treeproof_store import redis_keys
from treeproof_store.errors import StoreError
from treeproof_store.jobs import shards
from treeproof_store.jobs.client import Jobs


def test_two_workers_give_the_result_of_one_process_and_leave_no_shards(
    redis_url, redis, monkeypatch
):
    expected, do_shard = projected(invented(), filter=True), Passes.__call__

    def in_company(passes, name, shard):
        """No shard is done until both workers have one of that pass."""
        redis.sadd(f"test:{name}", os.getpid())
        wait_until(lambda: redis.scard(f"test:{name}") >= 2)
        do_shard(passes, name, shard)

    monkeypatch.setattr(Passes, "__call__", in_company)
    monkeypatch.setattr(pipeline, "SHARD_WORDS", 700)
    jobs = Jobs(redis, timeout=PATIENCE, spool_bytes=1 << 24)
    parts = [(field, upload(text, field)) for field, text in invented().items()]
    with workers(redis_url, 2):
        arguments = {"settings": {"filter": True}, "longest_sentence": 1000}
        job = jobs.submit("project", parts, arguments)["id"]
        wait_until(lambda: jobs.get(job)["state"] not in ("queued", "running"))
    assert (jobs.get(job)["result"], b"".join(jobs.output(job)[0]).decode()) == expected
    assert sorted(redis.keys("test:*")) == [b"test:choose", b"test:finish", b"test:train"]
    assert redis.keys("treeproof:shards:*") == []
    # Only the result is left.
    assert len(redis.keys(redis_keys.spool("*"))) == redis.hlen(redis_keys.SPOOL_SIZES) == 1


def test_the_shard_of_a_worker_that_died_is_done_again(redis, monkeypatch):
    monkeypatch.setattr(shards, "PATIENCE_SECONDS", 0.0)
    done = []

    def work(name, shard):
        if not done:
            redis.lpop(
                redis_keys.shards("job", name)[0]
            )  # Another takes a shard, and is never heard of.
        done.append(shard)

    shards.Shards(redis, "job").run(work, "pass", 3, lambda _: None)
    assert done == [0, 2, 1]


def test_a_shard_that_fails_in_another_worker_fails_the_job(redis):
    def fail(name, shard):
        raise InputError(f"Shard {shard} is bad.")

    def let_another_work(name, shard):
        shards.Shards(redis, "job").help(fail, name)

    with pytest.raises(StoreError, match="Shard 1 is bad"):
        shards.Shards(redis, "job").run(let_another_work, "pass", 3, lambda _: None)
    assert redis.keys() == []
