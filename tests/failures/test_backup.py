"""The backup and the restore of docs/operations.md."""

import os
import re
import subprocess
from pathlib import Path

from tests.support.trees import KETTLE, PARSE, ROOT, conllu
from treeproof_store.connection.embedded import EmbeddedRedis, find_server


def run(start, folder):
    """The page's block of commands, from the line that starts so."""
    page = (ROOT / "docs/operations.md").read_text(encoding="utf-8")
    commands = re.search(rf"^{start}.*?(?=^```)", page, re.DOTALL | re.MULTILINE)[0]
    # redis-cli comes with the server.
    path = f"{Path(find_server()).resolve().parent}:{os.environ['PATH']}"
    environment = {"PATH": path, "TREEPROOF_DATA_DIR": str(folder)}
    subprocess.run(["sh", "-ec", commands], cwd=folder, env=environment, check=True)


def test_a_backup_brings_back_the_grammars_and_keys(treeproof, tmp_path_factory):
    folder = tmp_path_factory.mktemp("live")
    store = "--data-dir", folder

    def state():
        scores = treeproof("check", PARSE, "--grammar=en", "--format=json", *store)
        return scores.json, treeproof("key", "list", *store).text

    with EmbeddedRedis(folder):
        treeproof("grammar", "build", "en", "-", *store, stdin=conllu(KETTLE))
        treeproof("key", "create", "kept", *store)
        before = state()
        run("redis-cli -s", folder)
        treeproof("grammar", "delete", "en", *store)
        treeproof("key", "create", "later", *store)
    run("mv appendonlydir", folder)
    assert state() == before
