"""Finding the jobs that users have submitted, by their ids or the newest first."""

import re
import secrets
import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from itertools import count
from typing import cast

from redis import Redis
from rq.exceptions import NoSuchJobError
from rq.job import JobStatus

from treeproof.errors import quote
from treeproof_store import redis_keys
from treeproof_store.errors import NotFoundError
from treeproof_store.jobs.queues import HEARTBEAT_TIMEOUT_SECONDS, StoredJob, fetch_jobs

# How long a job that has ended can still be found.
_KEPT_DAYS = 7
KEPT_SECONDS = _KEPT_DAYS * 86400
_PAGE = 100


def new_job_id() -> str:
    return secrets.token_hex(12)


class JobIndex:
    def __init__(self, redis: Redis) -> None:
        self._redis = redis

    def add(self, job_id: str) -> None:
        """List a new job, and drop the ids of those that expired long ago."""
        self._redis.zremrangebyscore(redis_keys.JOBS, 0, time.time() - 2 * KEPT_SECONDS)
        self._redis.zadd(redis_keys.JOBS, {job_id: time.time()})

    def find(self, job_id: str) -> StoredJob:
        if re.fullmatch("[0-9a-f]{24}", job_id):
            with suppress(NoSuchJobError):
                if found := fetch_jobs(self._redis, [job_id]):
                    return _requeue_if_abandoned(found[0])
        raise NotFoundError(
            f"There is no job {quote(job_id)}. Use the id that its submission returned; "
            f"a job is kept for {_KEPT_DAYS} days."
        )

    def newest_first(self) -> Iterator[StoredJob]:
        for start in count(0, _PAGE):
            page = self._redis.zrevrange(redis_keys.JOBS, start, start + _PAGE - 1)
            if not (ids := [id.decode() for id in cast(list[bytes], page)]):
                return
            yield from map(_requeue_if_abandoned, fetch_jobs(self._redis, ids))


def _requeue_if_abandoned(job: StoredJob) -> StoredJob:
    """Queue the job again if its worker has died. Only an idle worker would notice that itself."""
    silence = datetime.now(UTC) - (job.last_heartbeat or job.created_at)
    if (
        job.get_status(refresh=False) == JobStatus.STARTED
        and silence.total_seconds() > HEARTBEAT_TIMEOUT_SECONDS
    ):
        job.started_job_registry.cleanup()
        job.refresh()  # type: ignore[no-untyped-call]
    return job
