"""The wait for the README's first command after an install, beside the release's."""

import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks.harness import table
from benchmarks.release.sides import ROOT, Release, Side

_ROUNDS = 3
_COMMAND = "check", ROOT / "examples/parse.conllu", "--treebank", ROOT / "examples/treebank.conllu"


def _seconds(root: Path) -> float:
    with tempfile.TemporaryDirectory() as folder:
        side = Side(root, Path(folder, "side"))
        side.environment["NUMBA_CACHE_DIR"] = f"{folder}/kernels"
        start = time.perf_counter()
        side.output(*_COMMAND)
        return time.perf_counter() - start


def first_run(release: Release, small: bool) -> bool:
    """The two take turns, each with no compiled kernel and no cached grammar."""
    rounds = [(_seconds(release.root), _seconds(ROOT)) for _ in range(_ROUNDS)]
    old, new = map(median, zip(*rounds, strict=True))
    table(["The release, s", "Now, s", "Ratio"], [[f"{old:.1f}", f"{new:.1f}", f"{new / old:.2f}"]])
    return new < old
