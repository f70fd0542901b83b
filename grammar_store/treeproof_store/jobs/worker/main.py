"""Starting a worker."""

import logging
from collections.abc import Collection
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from redis import Redis, RedisError
from rq import serializers

from treeproof.grammar.warm_up import warm_up as warm_up_grammars
from treeproof_store.grammars.cache import GrammarCache
from treeproof_store.grammars.disk_cache import DiskCache
from treeproof_store.grammars.store import GrammarStore
from treeproof_store.jobs.kinds.registry import REGISTERED
from treeproof_store.jobs.queues import QUEUES, QueueName, open_queue
from treeproof_store.jobs.running_job import Stores
from treeproof_store.jobs.worker.pool import run_pool
from treeproof_store.jobs.worker.queue_worker import QueueWorker

_TEMPORARY_CACHE_BYTES = 2 << 30


def work(
    redis: Redis,
    log_level: str,
    store: Redis | None = None,
    disk_cache: DiskCache | None = None,
    queues: Collection[QueueName] = tuple(QUEUES),
) -> None:
    """Run jobs until SIGINT or SIGTERM. The first signal lets the current jobs end.

    `redis` holds the queues. It holds the grammars too, unless they are in `store`.
    """
    # Where RQ forgets to pass our serializer on, as in `Execution.job`, it would use pickle.
    serializers.PickleSerializer = serializers.JSONSerializer  # type: ignore[assignment]
    warm_up()
    with ExitStack() as stack:
        if not disk_cache:
            folder = Path(stack.enter_context(TemporaryDirectory()))
            disk_cache = DiskCache(folder, _TEMPORARY_CACHE_BYTES)
        grammars = GrammarStore(store or redis)
        stores = Stores(grammars.redis, grammars, GrammarCache(grammars, disk_cache))
        run_pool(queues, lambda queue: _work_on(queue, redis, stores, log_level))


def warm_up() -> None:
    """Each job runs in a fork of this process, and so starts with all that is loaded here."""
    warm_up_grammars()
    for kind in REGISTERED:
        kind.warm_up()


def _work_on(queue: QueueName, redis: Redis, stores: Stores, log_level: str) -> None:
    log = logging.getLogger("rq.worker")
    # RQ would log its maintenance every few seconds.
    log.addFilter(lambda record: ": cleaning " not in str(record.msg))
    try:
        QueueWorker(open_queue(redis, QUEUES[queue]), stores).work(logging_level=log_level)
    except RedisError as error:
        log.warning("Redis failed, so %s must wait: %s", queue, error)
