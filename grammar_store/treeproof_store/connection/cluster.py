"""A Redis Cluster behind the interface of a single Redis, so that the store can use either."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from redis import ConnectionError as RedisConnectionError
from redis import Redis, RedisCluster
from redis.cluster import ClusterNode
from redis.exceptions import CrossSlotTransactionError, RedisClusterException


class Cluster(Redis):
    """Unlike `RedisCluster`, it connects at its first command and fails with a `RedisError`.

    The keys of one script or pipeline must share a `{tag}`.
    """

    def __init__(self, addresses: list[tuple[str, int]], options: dict[str, Any]) -> None:
        self._addresses, self._options = addresses, options
        self._cluster: RedisCluster | None = None
        self._connecting = threading.Lock()
        super().__init__(*addresses[0])

    def execute_command(self, *arguments: Any, **options: Any) -> Any:
        with _as_redis_errors():
            return self._connected().execute_command(*arguments, **options)  # type: ignore[no-untyped-call]

    def scan_iter(self, *arguments: Any, **options: Any) -> Iterator[Any]:
        with _as_redis_errors():
            yield from self._connected().scan_iter(*arguments, **options)

    def pipeline(self, transaction: bool = True, shard_hint: Any = None) -> Any:
        with _as_redis_errors():
            pipeline = self._connected().pipeline(transaction)  # type: ignore[no-untyped-call]
        pipeline.execute = _as_redis_errors()(pipeline.execute)
        pipeline.execute_command = _as_redis_errors()(pipeline.execute_command)
        return pipeline

    def close(self) -> None:
        if self._cluster:
            self._cluster.close()

    def _connected(self) -> RedisCluster:
        if self._cluster:
            return self._cluster
        nodes = [ClusterNode(*address) for address in self._addresses]  # type: ignore[no-untyped-call]
        # The nodes of the URL are kept, and are asked again if all the others have moved.
        cluster = RedisCluster(startup_nodes=nodes, dynamic_startup_nodes=False, **self._options)
        with self._connecting:
            self._cluster = self._cluster or cluster
            return self._cluster


@contextmanager
def _as_redis_errors() -> Iterator[None]:
    try:
        yield
    except CrossSlotTransactionError:
        raise  # This is a bug in our keys, and must not look like an outage.
    except RedisClusterException as error:
        raise RedisConnectionError(str(error)) from error
