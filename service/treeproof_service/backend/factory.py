"""The one place that chooses between the local backend and the remote one."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from treeproof_service.backend.location import Location
from treeproof_service.backend.protocol import Backend
from treeproof_service.config import Config


@contextmanager
def open_backend(
    location: Location, config: Config, *, queue_url: str | None = None, processes: int = 1
) -> Iterator[Backend]:
    """`queue_url` and `processes` are for the local backend: a server has its own."""
    if location.server:
        from treeproof_service.backend.remote.backend import RemoteBackend

        yield RemoteBackend(location.server)
    else:
        from treeproof_service.backend.local.backend import LocalBackend

        with ExitStack() as resources:
            yield LocalBackend(location, config, queue_url, processes, resources)
