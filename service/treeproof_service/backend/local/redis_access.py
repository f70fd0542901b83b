"""Getting a Redis to talk to, and explaining its failures to the user."""

from collections.abc import Iterator
from contextlib import contextmanager

from treeproof_service.backend.location import Location
from treeproof_store.errors import FULL, RedisDownError, StoreError


@contextmanager
def redis_url(location: Location) -> Iterator[str]:
    """Yield the URL of the named Redis, or else keep the embedded one running and yield its URL.

    A Redis error within the block is raised again as a `StoreError` that says what to do.
    """
    from redis import AuthenticationError, OutOfMemoryError, RedisError

    from treeproof_store.connection.data_folder import require_room
    from treeproof_store.connection.embedded import EmbeddedRedis

    try:
        if location.redis:
            yield location.redis
        else:
            with EmbeddedRedis(location.embedded_folder) as embedded:
                yield embedded.url
    except AuthenticationError as error:
        raise StoreError(
            "Redis wants a password, or another one. Give it as in redis://:password@host, "
            "percent-encoded."
        ) from error
    except OutOfMemoryError as error:
        raise StoreError(FULL) from error
    except RedisError as error:
        if not location.redis:
            require_room(location.embedded_folder)
        raise RedisDownError.of(error) from error
