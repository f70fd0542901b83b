"""`check --format conllu` and `filter` on more and more input, and on more cores."""

import tempfile
from pathlib import Path

from benchmarks.harness import measure, table, treebank

_WORDS = 25_147
_CASES = (
    ("check --method=wall --format=conllu", (10, 100)),
    ("filter --keep=50%", (4, 40)),
    ("filter --keep=50% --jobs=2", (40,)),
    ("check --format=json", (40,)),
    ("check --format=json --jobs=2", (40,)),
)


def run() -> None:
    dev, grammar = treebank("en_ewt-dev"), f"--treebank={treebank('en_ewt-small')}"
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input.conllu")
        for command, sizes in _CASES:
            measure(*command.split(), dev, grammar)  # This puts the grammar in the cache.
            for copies in sizes:
                path.write_bytes(dev.read_bytes() * copies)
                seconds, megabytes, _ = measure(*command.split(), path, grammar)
                figures = f"{copies * _WORDS:,}", f"{seconds:.1f}", f"{megabytes:.0f}"
                rows.append([f"`{command}`", *figures])
    table(["Command", "Words", "s", "Peak MB"], rows)
