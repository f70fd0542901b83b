"""Store a sample of a grammar with an encoder, with the scores that it must give.

Run it as `.venv/encoder/bin/python -m scripts.release_encoder NAME` when the encoder's format
changes. Its base model is the tests' tiny one, which was never pretrained.
"""

import json
import lzma
import os
import sys
import tempfile
from functools import partial
from pathlib import Path
from unittest import mock

from scripts.release_files import smallest_architecture
from tests.encoder import tiny
from tests.support.commands import run_in_process as treeproof
from tests.support.trees import PARSE, ROOT, with_mistakes
from treeproof.methods.contrast import training
from treeproof.methods.encoder import learning, precision
from treeproof.methods.encoder.architecture import Architecture


def main(name: str) -> None:
    (folder := ROOT / "tests/releases" / name).mkdir()
    parse = folder / "parse.conllu"
    parse.write_text(PARSE.read_text() + tiny.meals(tiny.NEW_NOUNS[::50], rightly=False))
    with tempfile.TemporaryDirectory() as work:
        # In 8 bits, another kind of processor would round too differently for a close comparison.
        os.environ |= {"TREEPROOF_DATA_DIR": work, precision.VARIABLE: "float32"}
        (treebank := Path(work, "treebank.conllu")).write_text(tiny.TRAINING)
        with (
            mock.patch.object(training, "architecture_for", smallest_architecture),
            mock.patch.object(learning, "Architecture", partial(Architecture, rank=2, width=16)),
        ):
            treeproof("grammar", "build", "g", treebank, "--encoder", tiny.save(Path(work, "tiny")))
        assert treeproof("grammar", "show", "g", "--format=json").json["encoder_summary"]["weight"]
        calibrate = "calibrate", "p", "-", "--gold", treebank, "--grammar=g"
        treeproof(*calibrate, stdin=with_mistakes(tiny.TRAINING))
        treeproof("grammar", "export", "g", export := Path(work, "export"))
        (folder / "encoder.xz").write_bytes(lzma.compress(export.read_bytes()))
        scores = {}
        for options in "", "--profile=p", "--method=contrast":
            answer = treeproof(
                "check", parse, "--grammar=g", "--format=json", *options.split()
            ).json
            scores[options] = [
                word["score"] for each in answer["sentences"] for word in each["words"]
            ]
    (folder / "scores.json").write_text(json.dumps(scores) + "\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
