"""The two queues, and the jobs that a worker will take from them."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from redis import Redis
from rq import Queue
from rq.job import Job
from rq.serializers import JSONSerializer

from treeproof_store import redis_keys
from treeproof_store.grammars.cache import GrammarCache

# Queued jobs name their tasks by this path, which is where the first release kept them.
TASKS = "grammar_store.tasks"
TASK_MODULE = "treeproof_store.jobs.tasks"
# Each has a process of its own in every worker, so a build never waits for bulk work.
LANES = {"builds": redis_keys.QUEUE, "bulk": redis_keys.BULK_QUEUE}
# A worker that has not been heard of for so long has died, and its job is tried again.
LOST_SECONDS = 30
_BUILD_TASKS = ("build_grammar", "train_for_inception")
_CANCEL = "treeproof_cancel"


class Task(Job):
    """A job that can call a function of `tasks` and no other, whatever Redis says."""

    # Where the grammars are, which the worker knows. `connection` is the queue's.
    store: Redis
    grammars: GrammarCache

    @property
    def func(self) -> Callable[..., Any]:
        module, _, name = (self.func_name or "").rpartition(".")
        function: Callable[..., Any] | None = vars(import_module(TASK_MODULE)).get(name)
        if not (
            function and module == TASKS and getattr(function, "__module__", None) == TASK_MODULE
        ):
            raise ValueError(f"{self.func_name!r} is no task of this treeproof.")
        return function

    def restore(self, raw_data: dict[bytes, bytes]) -> None:
        # RQ would import a callback by its name, and send a webhook to any address.
        super().restore(
            {k: v for k, v in raw_data.items() if b"callback" not in k and k != b"webhooks"}
        )

    def ask_to_stop(self) -> None:
        """Not by RQ's own message, which a worker misses while it is reconnecting."""
        self.connection.hset(self.key, _CANCEL, "1")

    def is_asked_to_stop(self) -> bool:
        return bool(self.connection.hexists(self.key, _CANCEL))


def lane_of(task: str) -> str:
    return "builds" if task in _BUILD_TASKS else "bulk"


def queue_on(redis: Redis, name: str = redis_keys.QUEUE) -> Queue:
    # RQ's default is pickle, which would run whatever someone had put into Redis.
    return Queue(name, connection=redis, job_class=Task, serializer=JSONSerializer)


def fetch_tasks(redis: Redis, ids: list[str]) -> list[Task | None]:
    return Task.fetch_many(ids, redis, JSONSerializer)  # type: ignore[return-value]
