import subprocess
import sys
import venv

from tests.support.trees import PARSE, ROOT

PROGRAM = """
import sys
from treeproof_client import Client
print(Client(sys.argv[1]).score(sys.argv[2], grammar="example").suspects(1)[0][1].form)
"""
TYPED = """
from typing import assert_type
from treeproof_client import AsyncClient, Client, ScoredWord

assert_type(Client().score("a", grammar="en").sentences[0].words[0], ScoredWord)
Client().score("a", gramar="en")  # type: ignore[call-arg]

async def twin() -> None:
    assert_type((await AsyncClient().repair("a", grammar="en")).changed, int)
"""


def test_it_installs_alone_with_its_types(server, tmp_path):
    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    venv.create(tmp_path, symlinks=True)
    python = tmp_path / "bin/python"
    run(sys.executable, "-m", "pip", "--python", python, "install", ROOT / "clients/python")
    installed = {path.name.lower() for path in tmp_path.glob("lib/*/site-packages/*")}
    assert installed & {"conllu", "treeproof", "flask", "redis", "numba", "numpy"} == {"conllu"}
    assert run(python, "-c", PROGRAM, server.url, PARSE) == "spoon\n"
    run(sys.executable, "-m", "mypy", "--strict", "--python-executable", python, "-c", TYPED)
