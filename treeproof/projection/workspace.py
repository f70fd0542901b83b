"""Where a projection keeps its shards between passes, and who works on them."""

from collections.abc import Callable
from pathlib import Path
from typing import Protocol

from treeproof.compute.process_pool import in_order

# Does one shard of the named pass. It reads and writes only the workspace, and may be repeated.
Work = Callable[[str, int], None]


class Workspace(Protocol):
    """A folder in one process, or Redis for the workers of a job."""

    def put(self, name: str, data: bytes) -> None: ...

    def get(self, name: str) -> bytes: ...

    def run(self, work: Work, name: str, shards: int, progress: Callable[[float], None]) -> None:
        """Have every shard of a pass done, in any order and by anyone."""


class Folder:
    def __init__(self, path: Path, jobs: int = 1) -> None:
        self._path, self._jobs = path, jobs

    def put(self, name: str, data: bytes) -> None:
        (self._path / name).write_bytes(data)

    def get(self, name: str) -> bytes:
        return (self._path / name).read_bytes()

    def run(self, work: Work, name: str, shards: int, progress: Callable[[float], None]) -> None:
        progress(0.0)
        results = in_order(lambda shard: work(name, shard), range(shards), min(self._jobs, shards))
        for done, _ in enumerate(results, 1):
            progress(done / shards)
