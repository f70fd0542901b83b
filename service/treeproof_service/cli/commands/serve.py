"""`treeproof serve`"""

import ipaddress
import os
import socket
import tempfile
import time
from contextlib import ExitStack, suppress
from http.client import HTTPConnection, HTTPException
from typing import TYPE_CHECKING, Any

import click

from treeproof_service.cli import options
from treeproof_service.cli.supervisor import Child, Supervisor
from treeproof_service.cli.terminal import progress_bar, say
from treeproof_service.config import Config, variable
from treeproof_store.errors import StoreError

if TYPE_CHECKING:
    from redis import Redis

    from treeproof_store.connection.embedded import EmbeddedRedis

_RESTART_SECONDS = 2.0
_WORKER = ["treeproof_service.cli", "worker", "--quiet"]


@click.command()
@click.option("--host", envvar="TREEPROOF_HOST", default="127.0.0.1", show_default=True)
@click.option(
    "--port",
    envvar="TREEPROOF_PORT",
    type=click.IntRange(0, 65535),
    default=8000,
    show_default=True,
    help="0 takes any free port.",
)
@click.option(
    "--workers",
    type=click.IntRange(1, 256),
    envvar="TREEPROOF_WORKERS",
    default=min(os.cpu_count() or 1, 4),
    help="Processes that answer requests. By default one a core, up to 4.",
)
@click.option(
    "--require-keys/--allow-no-keys",
    default=None,
    help="Ask for a key even before one is made; or, until then, let in all who can reach --host.",
)
@options.data_dir
@options.redis
@options.queue
def serve(
    host: str, port: int, workers: int, require_keys: bool | None, queue: str | None, **where: Any
) -> None:
    """Run the HTTP API, with the embedded Redis and a job worker.

    With --redis it runs the API alone; start `treeproof worker` beside it.
    """
    from treeproof_store.connection.embedded import EmbeddedRedis
    from treeproof_store.connection.urls import connect_queue

    location, config = options.take_location(where), Config.from_environment()
    with ExitStack() as stack:
        listener = stack.enter_context(_listen(host, port))
        supervisor = Supervisor()
        supervisor.catch_signals()
        embedded = None
        if not location.redis:
            embedded = stack.enter_context(EmbeddedRedis(location.embedded_folder))
        url = embedded.url if embedded else str(location.redis)
        takes_jobs = _takes_jobs(connect_queue(url, queue, config.redis_seconds))
        keys_required = _requires_keys(listener, url, config, require_keys)
        shared_cache = stack.enter_context(tempfile.TemporaryDirectory(prefix="treeproof-"))
        stack.callback(supervisor.stop, config.shutdown_seconds)
        # The URLs go into the environment: on a command line, others could read their passwords.
        environment = {"TREEPROOF_REDIS_URL": url, variable("cache_dir"): shared_cache}
        environment[variable("allowed_hosts")] = f"{config.allowed_hosts} {host}"
        environment[variable("queue_url")] = queue or ""
        app = f"treeproof_service.api.server.wsgi:load({keys_required})"
        api = supervisor.add(_gunicorn(app, listener, workers, environment, shared_cache))
        worker = supervisor.add(Child(_WORKER, environment)) if embedded and takes_jobs else None
        restarter = embedded and _Restarter(embedded, worker)

        def api_has_ended() -> bool:
            if restarter:
                restarter.check()
            return not api.is_running

        with progress_bar() as progress:
            progress("loading the kernels (the first start compiles them)", 0)
            supervisor.wait_until(lambda: not api.is_running or _is_ready(listener), 0.05)
        if api.is_running and not supervisor.stopping:
            _announce(host, listener)
        # While our copy of the socket is open, it takes connections even as gunicorn shuts down.
        listener.close()
        if supervisor.wait_until(api_has_ended, 0.25):
            raise StoreError("gunicorn has ended. Its last messages are above.")


class _Restarter:
    """Keeps the embedded Redis and the worker running. If it cannot, the API goes on scoring."""

    def __init__(self, redis: "EmbeddedRedis", worker: Child | None) -> None:
        self._redis, self._worker = redis, worker
        self._next_try, self._last_warning = 0.0, ""

    def check(self) -> None:
        if time.monotonic() < self._next_try:
            return
        try:
            self._redis.restart_if_down()
            if self._worker and not self._worker.is_running:
                self._worker.start()
        except (OSError, StoreError) as error:
            self._next_try = time.monotonic() + _RESTART_SECONDS
            warning = f"Warning: Redis is down, and only scoring goes on. {error}"
            if warning != self._last_warning:
                self._last_warning = warning
                with suppress(OSError):  # The log may be on the disk that is full.
                    say(warning, "yellow", lines=True)


def _takes_jobs(queue: "Redis") -> bool:
    from redis import RedisError

    from treeproof_store.jobs.redis_version import require_support_for_jobs

    try:
        with queue, suppress(RedisError):
            require_support_for_jobs(queue)
    except StoreError as error:
        say(f"Warning: the API refuses builds, reviews and other jobs. {error}", "yellow")
        return False
    return True


def _listen(host: str, port: int) -> socket.socket:
    """Bind the port here. If it is taken, gunicorn would retry and then give a poor message."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else "unknown host"
        raise StoreError(
            f"Cannot listen on {host}:{port}: {reason}. Choose another with --port "
            "(TREEPROOF_PORT) or --host."
        ) from error


def _requires_keys(listener: socket.socket, url: str, config: Config, asked: bool | None) -> bool:
    """Decide whether the API always asks for a key, even if Redis later turns out to hold none.

    `asked` is true for --require-keys, and false for --allow-no-keys. A public address with no
    keys is refused unless one of them was given.
    """
    from redis import RedisError

    from treeproof_store.access.api_keys import ApiKeyStore
    from treeproof_store.connection.urls import connect

    address = listener.getsockname()[0]
    is_public = not ipaddress.ip_address(address).is_loopback
    try:
        with connect(url, config.redis_seconds) as redis:
            has_keys = bool(ApiKeyStore(redis).records())
    except RedisError as error:
        say(f"Warning: the API answers 503 until Redis can be reached. {error}", "yellow")
        return is_public if asked is None else asked
    if is_public and not has_keys and asked is None:
        raise StoreError(
            f"Anyone who can reach {address} could change the grammars. Make a key first, with "
            "`treeproof key create NAME --scope admin`, or pass --allow-no-keys."
        )
    if asked and not has_keys:
        say("Warning: the API refuses everyone until `treeproof key create` is run.", "yellow")
    elif is_public and not has_keys:
        say("Warning: anyone who can reach this address can change its grammars.", "yellow")
    return has_keys or bool(asked)


def _gunicorn(
    app: str, listener: socket.socket, workers: int, environment: dict[str, str], empty_folder: str
) -> Child:
    arguments = [
        "gunicorn",
        app,
        "--config",
        "python:treeproof_service.api.server.gunicorn_settings",
    ]
    arguments += ["--bind", f"fd://{listener.fileno()}", "--workers", str(workers)]
    environment = environment | {
        "PROMETHEUS_MULTIPROC_DIR": tempfile.mkdtemp(prefix="metrics-", dir=empty_folder),
        # By default glibc gives each thread a heap, which keeps the memory of its largest request.
        "MALLOC_ARENA_MAX": os.environ.get("MALLOC_ARENA_MAX", "1"),
    }
    # gunicorn imports from its working folder, so it must not start in the user's.
    return Child(arguments, environment, [listener.fileno()], empty_folder)


def _is_ready(listener: socket.socket) -> bool:
    host, port = listener.getsockname()[:2]
    connection = HTTPConnection({"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), port, 0.5)
    try:
        connection.request("GET", "/readyz")
        return connection.getresponse().status == 200
    except (HTTPException, OSError):
        return False
    finally:
        connection.close()


def _announce(host: str, listener: socket.socket) -> None:
    port = listener.getsockname()[1]
    address = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    say(f"treeproof is ready at {address} (the API is described at {address}/docs)", "green")
