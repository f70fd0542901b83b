"""`treeproof worker`"""

from typing import Any

import click

from service.cli import options
from service.cli.stores import redis_url

# Longer than the worker's blocking wait for a job.
_TIMEOUT_SECONDS = 60


@click.command()
@options.redis
@options.queue
@options.data_dir
@click.option("--quiet", is_flag=True, help="Log only warnings and errors.")
def worker(queue: str | None, quiet: bool, **where: Any) -> None:
    """Take jobs, such as builds, from the queue."""
    from grammar_store.connection import connect, connect_queue
    from grammar_store.worker import work

    with (
        redis_url(options.take_place(where)) as url,
        connect(url, _TIMEOUT_SECONDS) as store,
        connect_queue(url, queue, _TIMEOUT_SECONDS) as jobs,
    ):
        store.ping()
        jobs.ping()
        work(jobs, "WARNING" if quiet else "INFO", store)
