"""Store a sample of a grammar that estimates parsers, with profiles of each later kind.

Run it as `python -m scripts.release_estimates NAME` when one of these formats changes. It makes a
new folder under tests/releases, and old folders stay.
"""

import json
import lzma
import os
import sys
import tempfile
from contextlib import chdir
from pathlib import Path
from unittest import mock

from scripts.release_files import smallest_architecture
from tests.support.commands import run_in_process as treeproof
from tests.support.parsers import POOR, RIGHT
from tests.support.trees import GOLD, PARSE, ROOT, TREEBANK
from treeproof.methods.contrast import training

_OPINION = "--second-opinion=right.conllu.xz"


def main(name: str) -> None:
    (folder := ROOT / "tests/releases" / name).mkdir()
    with chdir(folder), tempfile.TemporaryDirectory() as work:
        os.environ["TREEPROOF_DATA_DIR"] = work
        for file, text in {"poor": POOR, "right": RIGHT}.items():
            Path(f"{file}.conllu.xz").write_bytes(lzma.compress(text.encode()))
        Path("parse.conllu").write_text(PARSE.read_text())
        Path("opinion.conllu").write_text(GOLD.read_text())
        with mock.patch.object(training, "architecture_for", smallest_architecture):
            treeproof("grammar", "build", "g", TREEBANK, "--no-examples", "--longest-ngram=3")
        sample = "poor.conllu.xz", "--grammar=g"
        treeproof("calibrate", "estimated", *sample)
        treeproof("calibrate", "weighed", *sample, "--gold=right.conllu.xz", _OPINION)
        treeproof("grammar", "export", "g", export := Path(work, "export"))
        Path("estimating.xz").write_bytes(lzma.compress(export.read_bytes()))
        check = "check", "parse.conllu", "--grammar=g", "--format=json"
        choices = "--profile=estimated", "--profile=weighed --second-opinion=opinion.conllu"
        expected = {
            "scores": {
                each: treeproof(*check, *each.split()).json["sentences"] for each in choices
            },
            "las": treeproof("repair", *sample, "--format=json").json["estimate"]["las"],
        }
        Path("estimates.json").write_text(json.dumps(expected) + "\n")
        Path("right.conllu.xz").unlink()


if __name__ == "__main__":
    main(sys.argv[1])
