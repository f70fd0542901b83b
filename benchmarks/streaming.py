"""`check --format conllu` on more and more input."""

import tempfile
from pathlib import Path

from benchmarks.harness import measure, table, treebank

_WORDS = 25_147


def run() -> None:
    text = treebank("en_ewt-dev").read_bytes()
    options = "--treebank", treebank("en_ewt-small"), "--method=wall", "--format=conllu"
    measure("check", treebank("en_ewt-dev"), *options)  # caches the grammar
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for copies in (10, 100):
            path = Path(folder, "input.conllu")
            path.write_bytes(text * copies)
            check = measure("check", path, *options)
            rows.append([f"{copies * _WORDS:,}", f"{check.seconds:.1f}", f"{check.megabytes:.0f}"])
    table(["Words", "s", "Peak MB"], rows)
