"""Where a projection keeps its shards between passes, and what runs each pass."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Protocol

from treeproof.compute.process_pool import in_order

# Runs the named pass on one shard. It reads and writes only the storage, and may be repeated.
RunShard = Callable[[str, int], None]


class Storage(Protocol):
    """Named values that every process of a projection can read and write."""

    def put(self, name: str, data: bytes) -> None: ...

    def get(self, name: str) -> bytes: ...


class Workspace(Storage, Protocol):
    """A folder for a command, or Redis for the workers of a job."""

    def run_pass(
        self, run_shard: RunShard, name: str, shards: int, progress: Callable[[float], None]
    ) -> None:
        """Return when the pass has run on every shard, in any order and in any process."""


class Folder:
    """A workspace on this machine, whose passes run in `jobs` processes."""

    def __init__(self, path: Path, jobs: int = 1) -> None:
        self._path, self._jobs = path, jobs

    def put(self, name: str, data: bytes) -> None:
        (self._path / name).write_bytes(data)

    def get(self, name: str) -> bytes:
        return (self._path / name).read_bytes()

    def run_pass(
        self, run_shard: RunShard, name: str, shards: int, progress: Callable[[float], None]
    ) -> None:
        progress(0.0)
        results = in_order(partial(run_shard, name), range(shards), min(self._jobs, shards))
        for done, _ in enumerate(results, 1):
            progress(done / shards)
