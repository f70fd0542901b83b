"""Listing and cancelling jobs, and the two queues."""

import threading

import pytest

from tests.support.commands import wait_until
from tests.support.trees import KETTLE, conllu, learned
from tests.support.workers import ended, jobs_on, submit_build, submit_scoring, workers
from treeproof.errors import InputError
from treeproof.formats.conll.reader import Upload
from treeproof_store import redis_keys
from treeproof_store.errors import ConflictError, NotFoundError, StoreError
from treeproof_store.grammars.store import GrammarStore
from treeproof_store.jobs.kinds.scoring import SCORING
from treeproof_store.jobs.worker import queue_worker

CORPUS = conllu(KETTLE).encode()


@pytest.fixture
def jobs(redis):
    grammar = learned(conllu(KETTLE))
    GrammarStore(redis).publish("en", grammar)
    return jobs_on(redis)


def build(jobs):
    return submit_build(jobs, CORPUS, "new")


def score(jobs):
    return submit_scoring(jobs, [Upload([CORPUS])])


def reports_for_ever(job, *_):
    wait_until(lambda: job.progress("scoring", 0.5))


def hangs(job, *_):
    job.progress("scoring", 0.5)
    threading.Event().wait()


def running(jobs, job):
    wait_until(lambda: jobs.get(job["id"])["stage"] == "scoring")
    return job


def holds_nothing(redis):
    return not (redis.keys("treeproof:s*") or GrammarStore(redis).pinned("en"))


def test_a_job_without_files_is_refused_unless_its_kind_takes_none(jobs, monkeypatch):
    with pytest.raises(InputError, match="the body is empty"):
        submit_scoring(jobs, [])
    monkeypatch.setattr(SCORING, "needs_upload", False)
    assert submit_scoring(jobs, [])["state"] == "queued"


def test_jobs_are_listed_the_newest_first_and_by_state(jobs):
    first, second, third = (submit(jobs)["id"] for submit in (build, score, score))
    jobs.cancel(second)
    assert [(job["id"], job["kind"], job["state"]) for job in jobs.list()["jobs"]] == [
        (third, "scoring", "queued"),
        (second, "scoring", "cancelled"),
        (first, "build", "queued"),
    ]
    assert [job["id"] for job in jobs.list("queued", 1)["jobs"]] == [third]
    assert jobs.list("failed") == {"jobs": [], "workers": {"builds": 0, "bulk": 0}}


def test_a_queued_job_that_is_cancelled_holds_nothing_and_is_forgotten_in_time(jobs, redis):
    job = score(jobs)["id"]
    assert not holds_nothing(redis)
    assert [jobs.cancel(job)["state"] for _ in range(2)] == ["cancelled"] * 2
    assert holds_nothing(redis)
    assert (redis.llen(f"rq:queue:{redis_keys.BULK_QUEUE}"), redis.ttl(f"rq:job:{job}") > 0) == (
        0,
        True,
    )
    with pytest.raises(ConflictError, match="the job is cancelled"):
        jobs.download(job)


@pytest.mark.parametrize("run", [reports_for_ever, hangs])
def test_a_running_job_is_stopped_and_not_tried_again(run, jobs, redis, redis_url, monkeypatch):
    monkeypatch.setattr(SCORING, "run", run)
    if run is hangs:
        monkeypatch.setattr(queue_worker, "_HEARTBEAT_SECONDS", 1)
        monkeypatch.setattr(queue_worker, "_MAINTENANCE_SECONDS", 0)
    with workers(redis_url, 1):
        job = running(jobs, score(jobs))
        jobs.cancel(job["id"])
        assert ended(jobs, job)["state"] == "cancelled"
        wait_until(lambda: holds_nothing(redis))


def test_cancelling_a_finished_job_deletes_its_result(jobs, redis, redis_url):
    with workers(redis_url, 1):
        job = ended(jobs, score(jobs))
    assert jobs.cancel(job["id"]) == job
    assert holds_nothing(redis)
    with pytest.raises(NotFoundError, match="was deleted"):
        jobs.download(job["id"])


def test_a_single_worker_builds_while_bulk_work_runs_and_more_waits(jobs, redis_url, monkeypatch):
    monkeypatch.setattr(SCORING, "run", reports_for_ever)
    with workers(redis_url, 1):
        bulk = [running(jobs, score(jobs)), score(jobs)]
        assert ended(jobs, build(jobs))["state"] == "finished"
        assert [jobs.get(job["id"])["state"] for job in bulk] == ["running", "queued"]
        for job in reversed(bulk):
            jobs.cancel(job["id"])


def test_bulk_work_cannot_use_up_the_quota_of_builds(jobs, redis):
    score(jobs)
    [size] = map(int, redis.hvals(redis_keys.BULK_SPOOL_SIZES))
    jobs = jobs_on(redis, spool_bytes=size)
    with pytest.raises(StoreError, match="used up"):
        score(jobs)
    assert build(jobs)["state"] == "queued"
