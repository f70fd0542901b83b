"""Getting a Redis to talk to, and explaining its failures to the user."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from treeproof_service.backend.location import Location
from treeproof_store.errors import FULL, StoreError


@contextmanager
def redis_url(location: Location) -> Iterator[str]:
    """Yield the URL of the named Redis, or else keep the embedded one running and yield its URL.

    A Redis error within the block is raised again as a `StoreError` that says what to do.
    """
    from redis import AuthenticationError, OutOfMemoryError, RedisError

    from treeproof_store.connection.embedded import EmbeddedRedis

    try:
        if location.redis:
            yield location.redis
        else:
            with _exit_cleanly_on_signals(), EmbeddedRedis(location.embedded_folder) as embedded:
                yield embedded.url
    except AuthenticationError as error:
        raise StoreError(
            "Redis wants a password, or another one. Give it as in redis://:password@host, "
            "percent-encoded."
        ) from error
    except OutOfMemoryError as error:
        raise StoreError(FULL) from error
    except RedisError as error:
        cause = str(error).rstrip(".")
        raise StoreError(
            f"Redis failed: {cause}. Check that it is running, and its URL."
        ) from error


@contextmanager
def _exit_cleanly_on_signals() -> Iterator[None]:
    """Turn SIGTERM and SIGHUP into `SystemExit`.

    By default they end the process with no clean-up, and the embedded Redis would go on running.
    """
    stops = [s for s in (signal.SIGTERM, signal.SIGHUP) if signal.getsignal(s) == signal.SIG_DFL]
    for stop in stops:
        signal.signal(stop, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        for stop in stops:
            signal.signal(stop, signal.SIG_DFL)
