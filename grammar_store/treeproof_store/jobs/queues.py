"""The two queues, and RQ's record of a job in them."""

from collections.abc import Sequence
from typing import Literal

from redis import Redis
from rq import Queue
from rq.job import Job
from rq.serializers import JSONSerializer

from treeproof_store import redis_keys

QueueName = Literal["builds", "bulk"]

# RQ's name for each queue. A worker has a process for each, so builds never wait for bulk work.
QUEUES: dict[QueueName, str] = {"builds": redis_keys.BUILD_QUEUE, "bulk": redis_keys.BULK_QUEUE}
# A worker that has sent no heartbeat for this long is taken for dead, and its job is tried again.
HEARTBEAT_TIMEOUT_SECONDS = 30
_CANCEL_FIELD = "treeproof_cancel"


class StoredJob(Job):
    """An RQ job that has no callbacks, and that can be asked to stop."""

    def restore(self, raw_data: dict[bytes, bytes]) -> None:
        # RQ would import any callback, and send a webhook to any address, that Redis names.
        super().restore(
            {k: v for k, v in raw_data.items() if b"callback" not in k and k != b"webhooks"}
        )

    def update_meta(self, **fields: object) -> None:
        self.meta.update(fields)
        self.save_meta()  # type: ignore[no-untyped-call]

    def ask_to_stop(self) -> None:
        # RQ's own stop command is a message, which a worker misses while it is reconnecting.
        self.connection.hset(self.key, _CANCEL_FIELD, "1")

    def is_asked_to_stop(self) -> bool:
        return bool(self.connection.hexists(self.key, _CANCEL_FIELD))


def open_queue(redis: Redis, rq_name: str) -> Queue:
    # RQ's default serializer is pickle, which would run whatever someone had put into Redis.
    return Queue(rq_name, connection=redis, job_class=StoredJob, serializer=JSONSerializer)


def fetch_jobs(redis: Redis, ids: Sequence[str]) -> list[StoredJob]:
    """Return those of the jobs that still exist, in the same order."""
    jobs = StoredJob.fetch_many(ids, redis, JSONSerializer)
    return [job for job in jobs if isinstance(job, StoredJob)]
