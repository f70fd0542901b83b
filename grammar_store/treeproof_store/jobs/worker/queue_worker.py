"""The process that takes the jobs of one queue. It is RQ's worker, made to notice failures soon."""

import os
import time
from contextlib import suppress
from typing import Any, cast

from redis import RedisError
from rq import Queue, Worker
from rq.job import Job
from rq.serializers import JSONSerializer

from treeproof_store.jobs.cleanup import clean_up_after_crashes
from treeproof_store.jobs.queues import HEARTBEAT_TIMEOUT_SECONDS, StoredJob
from treeproof_store.jobs.running_job import Stores
from treeproof_store.jobs.worker.pool import exit_with_parent
from treeproof_store.jobs.worker.runnable_job import RunnableJob

# With RQ's defaults, the job of a worker that was killed would wait a quarter of an hour.
_HEARTBEAT_SECONDS = 3
_MAINTENANCE_SECONDS = 10
# RQ wakes an idle worker 15 seconds before this time is up, and only then does maintenance.
_WORKER_TTL_SECONDS = 20
# Looking for chunks that no grammar uses scans every key, so it is done less often.
_SWEEP_SECONDS = 30


class QueueWorker(Worker):
    max_connection_wait_time = 2.0

    def __init__(self, queue: Queue, stores: Stores) -> None:
        super().__init__(
            [queue],
            connection=queue.connection,
            job_class=RunnableJob,
            serializer=JSONSerializer,
            job_monitoring_interval=_HEARTBEAT_SECONDS,
            maintenance_interval=_MAINTENANCE_SECONDS,
            worker_ttl=_WORKER_TTL_SECONDS,
        )
        self._stores = stores
        self._last_sweep = self._last_heartbeat_sent = 0.0
        self._cancelled_job_id: str | None = None

    def get_heartbeat_ttl(self, job: Job, working_time: float = 0.0) -> int:
        return HEARTBEAT_TIMEOUT_SECONDS

    def execute_job(self, job: Job, queue: Queue) -> None:
        self._last_heartbeat_sent = time.monotonic()
        cast(RunnableJob, job).stores = self._stores
        super().execute_job(job, queue)

    def main_work_horse(self, job: Job, queue: Queue) -> None:
        """The work horse is RQ's name for the forked process that runs one job."""
        exit_with_parent(self.pid or os.getppid())
        super().main_work_horse(job, queue)

    def maintain_heartbeats(self, job: Any, execution: Any) -> None:
        try:
            super().maintain_heartbeats(job, execution)
            self._last_heartbeat_sent = time.monotonic()
            self._kill_if_cancelled(job)
        except RedisError:
            # A job outlasts a short outage. In a long one it must end before another worker
            # takes it for abandoned, and runs it too.
            silence = time.monotonic() - self._last_heartbeat_sent
            if silence > HEARTBEAT_TIMEOUT_SECONDS - 2 * _HEARTBEAT_SECONDS:
                raise

    def run_maintenance_tasks(self) -> None:
        super().run_maintenance_tasks()  # type: ignore[no-untyped-call]
        # The grammars' Redis may be down while the queue's is up.
        with suppress(RedisError):
            clean_up_after_crashes(self.connection, self._stores.grammars)
            if time.monotonic() > self._last_sweep + _SWEEP_SECONDS:
                self._last_sweep = time.monotonic()
                self._stores.grammars.sweep_all()

    def unsubscribe(self) -> None:
        # RQ wakes its listener before it tells it to stop, so it might sleep for another minute.
        if self.pubsub_thread:
            self.pubsub_thread.stop(timeout=0)
        super().unsubscribe()  # type: ignore[no-untyped-call]

    def _kill_if_cancelled(self, job: StoredJob) -> None:
        """A cancelled job gets one heartbeat in which to stop by itself, and is then killed."""
        if self._cancelled_job_id == job.id:
            self._stopped_job_id = job.id
            self.kill_horse()
        elif job.is_asked_to_stop():
            self._cancelled_job_id = job.id
