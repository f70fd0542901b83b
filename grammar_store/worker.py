"""The process that takes jobs from the queue."""

from redis import Redis
from rq import Worker
from rq.serializers import JSONSerializer

from grammar_store.jobs import queue_on
from grammar_store.running import Task
from treeproof.projection.warm_up import warm_up as warm_up_projection
from treeproof.scoring.warm_up import warm_up

# With RQ's defaults, the job of a worker that was killed waits a quarter of an hour.
_HEARTBEAT_SECONDS = 5
_MAINTENANCE_SECONDS = 10
# An idle worker wakes 15 seconds before this, and only then can it do maintenance.
_WORKER_TTL_SECONDS = 25


class _Worker(Worker):
    def unsubscribe(self) -> None:
        # RQ wakes its listener and only then tells it to stop, so it may sleep for another minute.
        if self.pubsub_thread:
            self.pubsub_thread.stop(timeout=0)
        super().unsubscribe()  # type: ignore[no-untyped-call]


def work(redis: Redis, log_level: str, store: Redis | None = None) -> None:
    """Run until SIGINT or SIGTERM. The first lets the current job end; a second does not."""
    Task.store = store or redis
    # Each job runs in a fork, which then starts with its kernels loaded.
    warm_up()
    warm_up_projection()
    _Worker(
        [queue_on(redis)],
        connection=redis,
        job_class=Task,
        serializer=JSONSerializer,
        job_monitoring_interval=_HEARTBEAT_SECONDS,
        maintenance_interval=_MAINTENANCE_SECONDS,
        worker_ttl=_WORKER_TTL_SECONDS,
    ).work(logging_level=log_level)
