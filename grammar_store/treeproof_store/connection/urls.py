"""Connecting to Redis, a Sentinel's master or a Cluster, with our own timeouts and retries."""

import re
from typing import Any
from urllib.parse import urlsplit

from redis import ConnectionError as RedisConnectionError
from redis import Redis, RedisError, Sentinel
from redis.backoff import NoBackoff
from redis.connection import parse_url
from redis.retry import Retry
from redis.sentinel import MasterNotFoundError

from treeproof.errors import InputError
from treeproof_store.connection.cluster import Cluster

_SEVERAL_HOSTS = re.compile(
    r"(?P<scheme>rediss?)\+(?P<kind>sentinel|cluster)://(?P<user>[^/?#]*@)?(?P<hosts>[^/?#]+)"
    r"(?P<path>[^?#]*)(?P<query>\?[^#]*)?"
)
_PORTS = {"sentinel": 26379, "cluster": 6379}
# The message does not quote the URL, which may hold a password.
_INVALID = (
    "The Redis URL is not valid. Write it as redis://:password@host:6379/0 (rediss:// for TLS), "
    "unix:///path/to/socket, redis+sentinel://host,host/master or redis+cluster://host,host. "
    "Percent-encode the password, and check the names of any options after the ?."
)


class _Sentinels(Sentinel):
    def discover_master(self, service_name: str) -> Any:
        try:
            return super().discover_master(service_name)
        except MasterNotFoundError as error:
            # redis-py's message lists every setting of every connection.
            is_refused = "AuthenticationError" in str(error)
            cause = "sentinel_password is missing or wrong" if is_refused else "it or they are down"
            raise MasterNotFoundError(
                f'No Sentinel names a master "{service_name}". Perhaps {cause}.'
            ) from None


def connect(url: str, timeout: float) -> Redis:
    """Nothing is sent until the first command, so a service can start while Redis is down."""
    options: dict[str, Any] = {
        "socket_timeout": timeout,
        "socket_connect_timeout": timeout,
        # One retry replaces a connection that a restart has closed. Our writes are safe to repeat.
        "retry": Retry(NoBackoff(), 1, supported_errors=(RedisConnectionError,)),
    }
    try:
        if several := _SEVERAL_HOSTS.fullmatch(url):
            return _connect_to_several(several, options)
        if not url.startswith("unix:"):
            _check_path_and_fragment(url)
        return _with_checked_options(Redis.from_url(url, **options))
    except (RedisError, TypeError, ValueError):
        raise InputError(_INVALID) from None


def connect_queue(redis_url: str, queue_url: str | None, timeout: float) -> Redis:
    """Connect to the Redis of the jobs. Without `queue_url`, that is the one with the grammars."""
    queue = connect(queue_url or redis_url, timeout)
    if isinstance(queue, Cluster):
        raise InputError(
            "The queue of jobs cannot be kept on a Cluster. Give it a single Redis or a Sentinel "
            "with --queue URL (TREEPROOF_QUEUE_URL)."
        )
    return queue


def _check_path_and_fragment(url: str) -> None:
    """redis-py ignores what it cannot read, and would then use localhost or database 0."""
    parts = urlsplit(url)
    if parts.fragment or not re.fullmatch("/*[0-9]*/*", parts.path):
        raise ValueError


def _connect_to_several(url: re.Match[str], options: dict[str, Any]) -> Redis:
    def parse(host: str, path: str = "") -> dict[str, Any]:
        single = f"{url['scheme']}://{url['user'] or ''}{host}{path}{url['query'] or ''}"
        return dict(parse_url(single))  # type: ignore[no-untyped-call]

    hosts = [parse(host) for host in url["hosts"].split(",")]
    if not all("host" in host for host in hosts):
        raise ValueError
    addresses = [(host["host"], host.get("port", _PORTS[url["kind"]])) for host in hosts]
    options |= parse("") | ({"ssl": True} if url["scheme"] == "rediss" else {})
    options.pop("connection_class", None)
    path = url["path"].strip("/")
    if url["kind"] == "sentinel":
        master, _, database = path.partition("/")
        return _master(addresses, master, {"db": int(database or 0)} | options)
    if path not in ("", "0") or options.pop("db", 0):
        raise ValueError
    _with_checked_options(Redis(**options))
    return Cluster(addresses, options)


def _master(addresses: list[tuple[str, int]], name: str, options: dict[str, Any]) -> Redis:
    if not name:
        raise ValueError
    for_sentinels = {key: options.pop(f"sentinel_{key}", None) for key in ("username", "password")}
    for_sentinels |= {k: v for k, v in options.items() if k.startswith(("socket_", "ssl"))}
    master: Redis = _Sentinels(addresses, sentinel_kwargs=for_sentinels, **options).master_for(name)
    return _with_checked_options(master)


def _with_checked_options(redis: Redis) -> Redis:
    """redis-py would not notice a misspelt option before the first command."""
    pool = redis.connection_pool
    pool.connection_class(**pool.connection_kwargs)
    return redis
