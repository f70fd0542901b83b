"""Connecting to Redis, with our own timeouts and retries."""

from redis import ConnectionError as RedisConnectionError
from redis import Redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from treeproof.errors import InputError


def connect(url: str, timeout: float) -> Redis:
    """One retry replaces a connection that a restart has closed. All our writes may be repeated."""
    try:
        return Redis.from_url(
            url,
            socket_timeout=timeout,
            socket_connect_timeout=timeout,
            retry=Retry(NoBackoff(), 1, supported_errors=(RedisConnectionError,)),
        )
    except ValueError as error:
        # The URL may hold a password, so it is not repeated.
        raise InputError(
            "The Redis URL is not valid. Write it as redis://host:6379/0 or unix:///path/to/socket."
        ) from error
