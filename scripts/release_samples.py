"""Store a sample of each format in a new folder under tests/releases, with what it must give.

Run it as `python -m scripts.release_samples NAME` when a stored format changes. Old folders stay.
"""

import base64
import json
import lzma
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any
from unittest import mock

from grammar_store.connection import connect
from grammar_store.embedded import EmbeddedRedis
from tests.support.commands import run_in_process
from tests.support.trees import KETTLE, PARSE, ROOT, TREEBANK, conllu, with_mistakes
from treeproof.scoring.contrast import training
from treeproof.scoring.contrast.blueprint import design_for
from treeproof.scoring.contrast.design import Design

_CHECKS = {
    "export": ["--reasons --alternatives=1", "--profile=p", "--formula=E", "--method=whole-rule"],
    "redis": ["--method=wall"],
}


def _narrow_design(*arguments: Any) -> Design:
    """A model states its own sizes, so a small one tests the format as well, in fewer bytes."""
    design = design_for(*arguments)
    slots = {
        table: min(size, 64 if "features" in table else 1024)
        for table, size in design.slots.items()
    }
    return replace(design, layers=[32, 32], widths=dict.fromkeys(design.widths, 32), slots=slots)


def main(name: str) -> None:
    folder = ROOT / "tests/releases" / name
    folder.mkdir()
    with (
        tempfile.TemporaryDirectory() as scratch,
        EmbeddedRedis(Path(scratch)) as embedded,
        connect(embedded.url, 10) as redis,
        mock.patch.object(training, "design_for", _narrow_design),
    ):

        def treeproof(*arguments: object, stdin: str | None = None) -> bytes:
            return run_in_process(*arguments, "--redis", embedded.url, stdin=stdin).bytes

        def answers(kind: str) -> dict[str, object]:
            check = "check", PARSE, "--grammar=g", "--format=json"
            return {
                o: json.loads(treeproof(*check, *o.split()))["sentences"] for o in _CHECKS[kind]
            }

        # About as small as a grammar with a model can be.
        gold = "\n\n".join(TREEBANK.read_text().split("\n\n")[:60]) + "\n\n"
        Path(scratch, "gold").write_text(gold)
        treeproof("grammar", "build", "g", "-", "--simulations", stdin=gold)
        parse = with_mistakes(gold, confidence=True)
        treeproof("calibrate", "p", "-", f"--gold={scratch}/gold", "--grammar=g", stdin=parse)
        (folder / "export.xz").write_bytes(lzma.compress(treeproof("grammar", "export", "g")))
        expected = {"export": answers("export")}

        # The model is in the export already, so Redis keeps only the version that has none.
        large = json.loads(treeproof("grammar", "show", "g", "--format=json"))["version"]
        treeproof("grammar", "build", "g", "-", stdin=conllu(KETTLE))
        treeproof("grammar", "delete", f"g@{large}")
        expected["redis"] = answers("redis")
        commands = []
        for key in sorted(redis.scan_iter()):
            kind = redis.type(key)
            if kind == b"hash":
                commands += [[b"HSET", key, *field] for field in redis.hgetall(key).items()]
            elif kind == b"list":
                commands.append([b"RPUSH", key, *redis.lrange(key, 0, -1)])
            else:
                commands.append([b"SET", key, redis.get(key)])
    lines = [b" ".join(map(base64.b64encode, command)) for command in commands]
    (folder / "redis.xz").write_bytes(lzma.compress(b"\n".join(lines)))
    (folder / "expected.json").write_text(json.dumps(expected) + "\n")
    (folder / "parse.conllu").write_bytes(PARSE.read_bytes())


if __name__ == "__main__":
    main(*sys.argv[1:])
