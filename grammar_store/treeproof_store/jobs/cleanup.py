"""Freeing what a job held, once it has ended."""

from contextlib import suppress

from redis import Redis, RedisError
from rq.job import JobStatus

from treeproof_store.grammars.store import GrammarStore
from treeproof_store.jobs.queues import StoredJob, fetch_jobs
from treeproof_store.jobs.shared_data import delete_shared_data
from treeproof_store.jobs.spool import Spool, jobs_with_uploads


def clean_up(job: StoredJob, grammars: GrammarStore) -> None:
    """Unpin the job's grammar version, and delete its shared data and uploads. Its result stays."""
    with suppress(RedisError):  # The pin expires in any case.
        if pinned := job.meta.get("uses"):
            grammars.unpin(pinned["name"], pinned["version"], job.id)
    delete_shared_data(job)
    Spool(job.connection, job.id).delete()


def clean_up_after_crashes(redis: Redis, grammars: GrammarStore) -> None:
    """Clean up for the jobs that could not, because they were killed or crashed twice."""
    for job in fetch_jobs(redis, jobs_with_uploads(redis)):
        if job.get_status(refresh=False) in (JobStatus.FAILED, JobStatus.STOPPED):
            Spool.of_output(redis, job.id).delete()
            clean_up(job, grammars)
