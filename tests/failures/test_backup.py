"""The backup and the restore of docs/operations.md."""

import re
import shutil
import subprocess

import pytest

from grammar_store.embedded import EmbeddedRedis
from tests.support.trees import KETTLE, PARSE, ROOT, conllu


def run(start, folder, **variables):
    """The page's block of commands, from the line that starts so."""
    page = (ROOT / "docs/operations.md").read_text(encoding="utf-8")
    commands = re.search(rf"^{start}.*?(?=^```)", page, re.DOTALL | re.MULTILINE)[0]
    settings = [f"{name}={value}" for name, value in variables.items()]
    subprocess.run(["env", *settings, "sh", "-ec", commands], cwd=folder, check=True)


@pytest.mark.skipif(not shutil.which("redis-cli"), reason="It needs redis-cli.")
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
        run("redis-cli -s", folder, TREEPROOF_DATA_DIR=folder)
        treeproof("grammar", "delete", "en", *store)
        treeproof("key", "create", "later", *store)
    run("mv appendonlydir", folder)
    assert state() == before
