"""Where a command finds stored grammars: a server, a Redis, or the embedded store."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from treeproof_service.config import Config
from treeproof_store.errors import FULL, StoreError

if TYPE_CHECKING:
    from treeproof_service.backend.local.grammars import LocalGrammars
    from treeproof_service.backend.remote.grammars import RemoteGrammars

# A command is waited for, so it may give a busy Redis longer than a request does.
PATIENCE = 15


@dataclass(frozen=True)
class Place:
    server: str | None = None
    redis: str | None = None
    data_dir: Path | None = None


def default_data_dir() -> Path:
    import platformdirs

    return platformdirs.user_data_path("treeproof")


@contextmanager
def open_grammars(place: Place, config: Config) -> Iterator["LocalGrammars | RemoteGrammars"]:
    if place.server:
        from treeproof_service.backend.remote.grammars import RemoteGrammars

        yield RemoteGrammars(place.server)
        return

    from treeproof_service.backend.local.grammars import LocalGrammars
    from treeproof_store.connection.urls import connect
    from treeproof_store.grammars.disk_cache import DiskCache
    from treeproof_store.grammars.store import GrammarStore

    with redis_url(place) as url, connect(url, PATIENCE * config.redis_seconds) as redis:
        yield LocalGrammars(
            GrammarStore(redis), DiskCache(config.cache_dir / "stored", config.cache_bytes)
        )


@contextmanager
def redis_url(place: Place) -> Iterator[str]:
    """Holds the embedded Redis up, unless another is named."""
    from redis import AuthenticationError, OutOfMemoryError, RedisError

    from treeproof_store.connection.embedded import EmbeddedRedis

    try:
        if place.redis:
            yield place.redis
        else:
            with _tidy_stops(), EmbeddedRedis(place.data_dir or default_data_dir()) as embedded:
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
def _tidy_stops() -> Iterator[None]:
    """By default these signals end us on the spot, and the embedded Redis would run on."""
    stops = [s for s in (signal.SIGTERM, signal.SIGHUP) if signal.getsignal(s) == signal.SIG_DFL]
    for stop in stops:
        signal.signal(stop, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        for stop in stops:
            signal.signal(stop, signal.SIG_DFL)
