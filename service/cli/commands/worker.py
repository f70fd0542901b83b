"""`treeproof worker`"""

from typing import Any

import click

from service import logs
from service.cli import options
from service.cli.stores import redis_url
from service.config import Config

# Longer than the worker's blocking wait for a job.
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
    from grammar_store.connection import connect, connect_queue
    from grammar_store.queues import LANES
    from grammar_store.shelf import Shelf
    from grammar_store.worker import work

    config = Config.from_environment()
    shelf = Shelf(config.cache_dir, config.cache_bytes)
    with (
        redis_url(options.take_place(where)) as url,
        connect(url, _TIMEOUT_SECONDS) as store,
        connect_queue(url, queue, _TIMEOUT_SECONDS) as jobs,
    ):
        store.ping()
        jobs.ping()
        level = "warning" if quiet else config.log_level
        logs.configure(level)
        work(jobs, level.upper(), store, shelf, [only] if only else LANES)
