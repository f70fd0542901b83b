"""gunicorn's settings, under its names. `serve` adds the socket and the number of workers."""

import itertools
import resource
from contextlib import suppress
from typing import Any

from gunicorn.glogging import Logger

from treeproof_service import logs
from treeproof_service.api import metrics
from treeproof_service.api.server.worker import THREADS, Worker
from treeproof_service.config import Config

_CONFIG = Config.from_environment()
_MOST_FILES = 8192


class _Logger(Logger):  # type: ignore[misc]
    def setup(self, cfg: Any) -> None:
        super().setup(cfg)
        self.error_log.handlers.clear()
        self.error_log.propagate = True


logs.configure(_CONFIG.log_level)

worker_class = Worker
threads = THREADS
logger_class = _Logger
loglevel = "warning"
preload_app = True
# Longer than a proxy keeps an idle connection, or it might send on one that we are closing.
keepalive = 95
graceful_timeout = _CONFIG.shutdown_seconds
sendfile = False
# It is one path for all servers.
control_socket_disable = True


def on_starting(_: Any) -> None:
    # Each connection may have a temporary file as well.
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    with suppress(OSError, ValueError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, min(hard, _MOST_FILES)), hard))


def pre_fork(server: Any, worker: Worker) -> None:
    taken = {other.place for other in server.WORKERS.values()}
    worker.place = next(place for place in itertools.count() if place not in taken)


def post_worker_init(worker: Worker) -> None:
    worker.wsgi.extensions["treeproof.access"].key_cache.keep_fresh()


def child_exit(_: Any, worker: Worker) -> None:
    metrics.forget(worker.pid)
