"""A projection on several workers gives what one process gives."""

import os

from tests.support.commands import PATIENCE, wait_until
from tests.support.parallel import invented, projected, upload
from tests.support.workers import workers
from treeproof.projection import pipeline
from treeproof.projection.passes import Passes
from treeproof.projection.settings import ProjectionSettings
from treeproof_store import redis_keys
from treeproof_store.jobs.client import Jobs
from treeproof_store.jobs.kinds.projection import PROJECTION, ProjectionArguments


def test_two_workers_give_the_result_of_one_process_and_leave_no_shards(
    redis_url, redis, monkeypatch
):
    expected, do_shard = projected(invented(), filter=True), Passes.run_shard

    def in_two_processes(passes, name, shard):
        """No shard is done until both workers have one of that pass."""
        redis.sadd(f"test:{name}", os.getpid())
        wait_until(lambda: redis.scard(f"test:{name}") >= 2)
        do_shard(passes, name, shard)

    monkeypatch.setattr(Passes, "run_shard", in_two_processes)
    monkeypatch.setattr(pipeline, "SHARD_WORDS", 700)
    jobs = Jobs(redis, timeout=PATIENCE, spool_bytes=1 << 24)
    parts = [(field, upload(text, field)) for field, text in invented().items()]
    with workers(redis_url, 2):
        arguments = ProjectionArguments(ProjectionSettings(filter=True), 1000)
        job = jobs.submit(PROJECTION, arguments, parts)["id"]
        wait_until(lambda: jobs.get(job)["state"] not in ("queued", "running"))
    assert (jobs.get(job)["result"], b"".join(jobs.output(job)[0]).decode()) == expected
    assert sorted(redis.keys("test:*")) == [b"test:choose", b"test:finish", b"test:train"]
    assert redis.keys("treeproof:shards:*") == []
    # Only the result is left.
    assert len(redis.keys(redis_keys.spool("*"))) == redis.hlen(redis_keys.BULK_SPOOL_SIZES) == 1
