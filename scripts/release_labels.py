"""Store a sample of a grammar that has a label depth, with the scores that it must give.

Run it as `python -m scripts.release_labels NAME` when the way to store that changes.
"""

import json
import lzma
import os
import sys
import tempfile
from pathlib import Path
from unittest import mock

from scripts.release_files import smallest_architecture
from tests.support.commands import run_in_process as treeproof
from tests.support.trees import PARSE, ROOT, TREEBANK
from treeproof.methods.contrast import training


def main(name: str) -> None:
    (folder := ROOT / "tests/releases" / name).mkdir()
    (parse := folder / "parse.conllu").write_text(_like_sud(PARSE))
    with tempfile.TemporaryDirectory() as work:
        os.environ["TREEPROOF_DATA_DIR"] = work
        build = "grammar", "build", "g", "-", "--no-examples", "--longest-ngram=3"
        with mock.patch.object(training, "architecture_for", smallest_architecture):
            treeproof(*build, stdin=_like_sud(TREEBANK))
        treeproof("grammar", "export", "g", export := Path(work, "export"))
        (folder / "sud.xz").write_bytes(lzma.compress(export.read_bytes()))
        scores = treeproof("check", parse, "--grammar=g", "--format=json").json["sentences"]
    (folder / "labels.json").write_text(json.dumps(scores) + "\n")


def _like_sud(file: Path) -> str:
    return file.read_text().replace("\tobj\t", "\tcomp:obj\t").replace("\tobl\t", "\tcomp:obl\t")


if __name__ == "__main__":
    main(sys.argv[1])
