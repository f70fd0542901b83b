"""`treeproof worker`"""

from typing import Any

import click

from treeproof_service import logs
from treeproof_service.backend.local.redis_access import redis_url
from treeproof_service.cli import options
from treeproof_service.config import Config

# This must be longer than the worker's blocking wait for a job.
_TIMEOUT_SECONDS = 20


@click.command()
@options.redis
@options.queue
@options.data_dir
@click.option(
    "--only",
    type=click.Choice(["builds", "bulk"]),
    help="Take only builds, or only the other jobs. By default it runs one of each at a time.",
)
@click.option("--quiet", is_flag=True, help="Log only warnings and errors.")
def worker(queue: str | None, only: str | None, quiet: bool, **where: Any) -> None:
    """Take jobs, such as builds, from the queue."""
    from treeproof_store.connection.urls import connect, connect_queue
    from treeproof_store.grammars.disk_cache import DiskCache
    from treeproof_store.jobs.queues import QUEUES
    from treeproof_store.jobs.redis_version import require_support_for_jobs
    from treeproof_store.jobs.worker.main import work

    config = Config.from_environment()
    disk_cache = DiskCache(config.cache_dir, config.cache_bytes)
    with (
        redis_url(options.take_location(where)) as url,
        connect(url, _TIMEOUT_SECONDS) as store,
        connect_queue(url, queue, _TIMEOUT_SECONDS) as jobs,
    ):
        store.ping()
        jobs.ping()
        require_support_for_jobs(jobs)
        level = "warning" if quiet else config.log_level
        logs.configure(level)
        queues = [name for name in QUEUES if only in (None, name)]
        work(jobs, level.upper(), store, disk_cache, queues)
