"""gunicorn's configuration file. `serve` adds the socket and the number of workers."""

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
    """Sends gunicorn's own messages to our log."""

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
# This is longer than a proxy keeps an idle connection. Otherwise the proxy might send a request
# on a connection that we are just closing.
keepalive = 95
graceful_timeout = _CONFIG.shutdown_seconds
sendfile = False
# All of a user's servers would share one path for the control socket, and unlink each other's.
control_socket_disable = True


def on_starting(_: Any) -> None:
    # Each connection needs a file descriptor for its socket, and may need one for a temporary file.
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    with suppress(OSError, ValueError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, min(hard, _MOST_FILES)), hard))


def pre_fork(server: Any, worker: Worker) -> None:
    taken = {other.index for other in server.WORKERS.values()}
    worker.index = next(index for index in itertools.count() if index not in taken)


def post_worker_init(worker: Worker) -> None:
    worker.wsgi.extensions["treeproof.access"].key_cache.keep_fresh()


def child_exit(_: Any, worker: Worker) -> None:
    metrics.mark_worker_dead(worker.pid)
