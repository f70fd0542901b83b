"""The two versions of the code that are compared, each run in processes of its own."""

import hashlib
import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import KEPT

ROOT = Path(__file__).parents[2]


class Side:
    """One version of the code, with a working folder, a store and a cache of its own."""

    def __init__(self, root: Path, folder: Path) -> None:
        project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
        module, function = project["scripts"]["treeproof"].split(":")
        start = f"import sys; from {module} import {function}; sys.exit({function}())"
        self.folder, self.command = folder, [sys.executable, "-P", "-c", start]
        # Each of these is either a package, or a folder that holds one.
        inner = [root / name for name in ("grammar_store", "service")]
        paths = [root, *(path for path in inner if not (path / "__init__.py").exists())]
        self.environment = {k: v for k, v in os.environ.items() if not k.startswith("TREEPROOF_")}
        self.environment |= {
            "PYTHONPATH": os.pathsep.join(map(str, paths)),
            "TREEPROOF_DATA_DIR": str(folder / "store"),
            "TREEPROOF_CACHE_DIR": str(folder / "cache"),
        }
        folder.mkdir()
        self._require_own_code(root, module)

    def _require_own_code(self, root: Path, module: str) -> None:
        """Exit if Python would import other code, such as an editable install of another tree."""
        program = f"import {module} as start, treeproof; print(start.__file__, treeproof.__file__)"
        found = subprocess.check_output(
            [sys.executable, "-P", "-c", program], env=self.environment, text=True
        )
        if found.count(f"{root}{os.sep}") != 2:
            sys.exit(f"The code of {root} was to run, but Python imports {found.strip()}.")

    def run(self, *arguments: str | Path) -> subprocess.CompletedProcess[bytes]:
        command = [*self.command, *map(str, arguments)]
        return subprocess.run(command, cwd=self.folder, env=self.environment, capture_output=True)

    def output(self, *arguments: str | Path) -> bytes:
        if (ended := self.run(*arguments)).returncode:
            sys.exit(f"`{' '.join(map(str, arguments))}` failed: {ended.stderr.decode()}")
        return ended.stdout


class Release(NamedTuple):
    """The exported code of a commit, and the folder that keeps what it has made."""

    root: Path
    folder: Path


def export_commit(commit: str) -> Release:
    git = "git", "-C", str(ROOT)
    name = subprocess.check_output([*git, "rev-parse", f"{commit}^{{commit}}"], text=True)[:12]
    folder = Path(os.environ.get("TREEPROOF_RELEASE_CACHE") or KEPT / "release").resolve() / name
    if not (root := folder / "code").exists():
        archive = subprocess.check_output([*git, "archive", name])
        with completed(root) as partial, tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(partial)
    return Release(root, folder)


@contextmanager
def completed(folder: Path) -> Iterator[Path]:
    """Yield a folder that takes this name only once it is full, as a run may be interrupted."""
    partial = folder.with_suffix(".part")
    shutil.rmtree(partial, ignore_errors=True)
    partial.mkdir(parents=True)
    yield partial
    shutil.rmtree(folder, ignore_errors=True)
    partial.rename(folder)


def cache_key(contents: Iterable[bytes], *settings: str) -> str:
    """Return a key for the kept outputs. It changes with the data, commands and libraries."""
    libraries = map(version, ("numpy", "numba", "udapi", "udtools"))
    digest = hashlib.sha256(json.dumps([*settings, *libraries]).encode())
    for content in contents:
        digest.update(content)
    return digest.hexdigest()[:12]
