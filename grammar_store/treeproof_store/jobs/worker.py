"""The process that takes jobs from the queues."""

import logging
import os
import time
from collections.abc import Collection
from contextlib import ExitStack, suppress
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from redis import Redis, RedisError
from rq import Queue, Worker, serializers
from rq.job import Job

from treeproof.grammar.warm_up import warm_up
from treeproof.projection.warm_up import warm_up as warm_up_projection
from treeproof_store.grammars.cache import GrammarCache
from treeproof_store.grammars.disk_cache import DiskCache
from treeproof_store.grammars.store import GrammarStore
from treeproof_store.jobs.queues import LANES, LOST_SECONDS, TASK_MODULE, Task, queue_on
from treeproof_store.jobs.running import release_failed
from treeproof_store.jobs.worker_pool import end_with, run_pool

# With RQ's defaults, the job of a worker that was killed waits a quarter of an hour.
_HEARTBEAT_SECONDS = 3
_MAINTENANCE_SECONDS = 10
# An idle worker wakes 15 seconds before this, and only then can it do maintenance.
_WORKER_TTL_SECONDS = 20
# Looking for loose chunks scans every key.
_SWEEP_SECONDS = 30
_CACHE_BYTES = 2 << 30


class _Worker(Worker):
    max_connection_wait_time = 2.0
    _swept = _heard = 0.0
    _asked_to_stop: str | None = None

    def get_heartbeat_ttl(self, job: Job, working_time: float = 0.0) -> int:
        return LOST_SECONDS

    def execute_job(self, job: Job, queue: Queue) -> None:
        self._heard = time.monotonic()
        super().execute_job(job, queue)

    def main_work_horse(self, job: Job, queue: Queue) -> None:
        end_with(self.pid or os.getppid())
        super().main_work_horse(job, queue)

    def maintain_heartbeats(self, job: Any, execution: Any) -> None:
        try:
            super().maintain_heartbeats(job, execution)
            self._heard = time.monotonic()
            self._stop_if_deaf(job)
        except RedisError:
            # A job outlasts a short outage. After a long one, another worker will take it.
            if time.monotonic() > self._heard + LOST_SECONDS - 2 * _HEARTBEAT_SECONDS:
                raise

    def _stop_if_deaf(self, job: Task) -> None:
        """A cancelled job stops by itself when it next reports. It has one heartbeat to do so."""
        if self._asked_to_stop == job.id:
            self._stopped_job_id = job.id
            self.kill_horse()
        elif job.is_asked_to_stop():
            self._asked_to_stop = job.id

    def run_maintenance_tasks(self) -> None:
        super().run_maintenance_tasks()  # type: ignore[no-untyped-call]
        # The grammars' Redis may be down while the queue's is up.
        with suppress(RedisError):
            release_failed(self.connection, Task.store)
            if time.monotonic() > self._swept + _SWEEP_SECONDS:
                self._swept = time.monotonic()
                GrammarStore(Task.store).sweep_all()

    def unsubscribe(self) -> None:
        # RQ wakes its listener and only then tells it to stop, so it may sleep for another minute.
        if self.pubsub_thread:
            self.pubsub_thread.stop(timeout=0)
        super().unsubscribe()  # type: ignore[no-untyped-call]


def work(
    redis: Redis,
    log_level: str,
    store: Redis | None = None,
    disk_cache: DiskCache | None = None,
    lanes: Collection[str] = tuple(LANES),
) -> None:
    """Run until SIGINT or SIGTERM. The first lets the current jobs end; a second does not.

    `redis` holds the queues, and the grammars too unless they are in `store`.
    """
    # Wherever RQ does not pass a serializer on, as in `Execution.job`, it falls back to this one.
    serializers.PickleSerializer = serializers.JSONSerializer  # type: ignore[assignment]
    # Each job runs in a fork, which then starts with its kernels loaded.
    import_module(TASK_MODULE)
    warm_up()
    warm_up_projection()
    with ExitStack() as stack:
        disk_cache = disk_cache or DiskCache(
            Path(stack.enter_context(TemporaryDirectory())), _CACHE_BYTES
        )
        Task.store = store or redis
        Task.grammars = GrammarCache(GrammarStore(Task.store), disk_cache)
        run_pool(lanes, lambda lane: _work_in(lane, redis, log_level))


def _work_in(lane: str, redis: Redis, log_level: str) -> None:
    log = logging.getLogger("rq.worker")
    log.addFilter(lambda record: ": cleaning " not in str(record.msg))  # every few seconds
    try:
        _Worker(
            [queue_on(redis, LANES[lane])],
            connection=redis,
            job_class=Task,
            serializer=serializers.JSONSerializer,
            job_monitoring_interval=_HEARTBEAT_SECONDS,
            maintenance_interval=_MAINTENANCE_SECONDS,
            worker_ttl=_WORKER_TTL_SECONDS,
        ).work(logging_level=log_level)
    except RedisError as error:
        log.warning("Redis failed, so %s must wait: %s", lane, error)
