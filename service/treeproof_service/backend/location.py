"""Where the grammars and the jobs are: on a server, in a Redis, or in the embedded store."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Location:
    """The first field that is set counts. With none, the user's own embedded store is meant."""

    server: str | None = None
    redis: str | None = None
    data_dir: Path | None = None

    @property
    def embedded_folder(self) -> Path:
        import platformdirs

        return self.data_dir or platformdirs.user_data_path("treeproof")
