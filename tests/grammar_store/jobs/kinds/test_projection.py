"""A projection on several workers gives what one process gives."""

import os
import signal

import pytest

from tests.support.commands import PATIENCE, wait_until
from tests.support.parallel import invented, projected, upload
from tests.support.workers import are_idle, ended, jobs_on, workers
from treeproof.projection import pipeline
from treeproof.projection.passes import Passes
from treeproof.projection.settings import ProjectionSettings
from treeproof_store import redis_keys
from treeproof_store.jobs import shards
from treeproof_store.jobs.kinds.projection import PROJECTION, ProjectionArguments


@pytest.fixture
def project_on_two_workers(redis_url, redis, monkeypatch):
    """The function returns the job's summary and its output."""

    def project():
        monkeypatch.setattr(pipeline, "SHARD_WORDS", 700)
        # The helper stays from one pass to the next, however slow the machine is.
        monkeypatch.setattr(shards, "_IDLE_SECONDS", PATIENCE)
        jobs, arguments = jobs_on(redis), ProjectionArguments(ProjectionSettings(filter=True), 1000)
        parts = [(field, upload(text, field)) for field, text in invented().items()]
        with workers(redis_url, 2):
            wait_until(lambda: are_idle(redis))
            job = ended(jobs, jobs.submit(PROJECTION, arguments, parts))
        return job["result"], b"".join(jobs.download(job["id"])).decode()

    return project


def test_two_workers_give_the_result_of_one_process_and_leave_no_shards(
    project_on_two_workers, redis, monkeypatch
):
    expected, run_shard = projected(invented(), filter=True), Passes.run_shard

    def in_two_processes(passes, name, shard):
        """No shard is done until both workers have one of that pass."""
        redis.sadd(f"test:{name}", os.getpid())
        wait_until(lambda: redis.scard(f"test:{name}") >= 2)
        run_shard(passes, name, shard)

    monkeypatch.setattr(Passes, "run_shard", in_two_processes)
    assert project_on_two_workers() == expected
    assert sorted(redis.keys("test:*")) == [b"test:choose", b"test:finish", b"test:train"]
    assert redis.keys("treeproof:shards:*") == []
    # Only the result is left.
    assert len(redis.keys(redis_keys.spool("*"))) == redis.hlen(redis_keys.BULK_SPOOL_SIZES) == 1


def test_a_helper_that_is_killed_with_its_shard_changes_nothing(
    project_on_two_workers, redis, monkeypatch
):
    expected, run_shard = projected(invented(), filter=True), Passes.run_shard

    def run_or_die(passes, name, shard):
        if os.environ["RQ_JOB_ID"].startswith("help-") and redis.setnx("test:killed", 1):
            os.kill(os.getpid(), signal.SIGKILL)
        wait_until(lambda: redis.exists("test:killed"))
        run_shard(passes, name, shard)

    monkeypatch.setattr(Passes, "run_shard", run_or_die)
    monkeypatch.setattr(shards, "_GRACE_SECONDS", 0.0)
    assert project_on_two_workers() == expected
