"""`check --server` on one sentence, as ConlluEditor starts it, against a bare Python."""

import subprocess
import sys
import venv
from functools import partial
from pathlib import Path

from benchmarks.harness import medians, parse, serving, stored, table

ROOT = Path(__file__).parents[1]


def run() -> None:
    with serving() as server:
        server.load("en", stored("en_ewt-small"))
        # From the wheel: the hooks of a developer's environment slow the bare Python too.
        folder = server.folder / "installed"
        venv.create(folder, symlinks=True)
        python = folder / "bin/python"
        pip = [sys.executable, "-m", "pip", "--python", python, "install", "--quiet", ROOT]
        subprocess.run(pip, check=True, stderr=subprocess.DEVNULL)
        sentence = server.folder / "sentence.conllu"
        sentences = parse("en_ewt-dev.udpipe").read_text(encoding="utf-8").split("\n\n")
        sentence.write_text(sentences[1] + "\n\n", encoding="utf-8")
        check = [
            folder / "bin/treeproof",
            "check",
            sentence,
            "--grammar=en",
            "--server",
            server.url,
        ]
        commands = {
            "`python -c pass`": [python, "-c", "pass"],
            "`check`": check,
            "`check --format json`": [*check, "--format=json"],
            "`check --strict`, which takes the long way": [*check, "--strict"],
        }
        start = partial(subprocess.run, check=True, capture_output=True)
        times = medians({name: partial(start, c) for name, c in commands.items()}, rounds=31)
    bare = times["`python -c pass`"]
    table(
        ["Command", "ms", "Times the bare Python"],
        ([name, f"{1000 * t:.0f}", f"{t / bare:.1f}"] for name, t in times.items()),
    )
