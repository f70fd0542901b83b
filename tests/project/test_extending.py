"""The toys in docs/architecture.md work, when they are added to a copy of the code as it says."""

import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import chdir
from pathlib import Path

import pytest

from tests.support.commands import TREEPROOF, Server
from tests.support.examples import assert_session_prints_what_it_shows
from tests.support.trees import ROOT, TREEBANK, with_mistakes

PAGE = (ROOT / "docs/architecture.md").read_text()
SECTIONS = dict(re.findall(r"^## Adding ([^\n]*)\n(.*?)(?=^## |\Z)", PAGE, re.S | re.M))
TOYS = ["a scoring method", "a detector", "a kind of job"]


def blocks(text, language):
    """The file that each block names, and its content."""
    return re.findall(rf"^```{language}(?: file=(\S+))?\n(.*?)^```", text, re.S | re.M)


def add_toy(section):
    new_files = dict(blocks(section, "python"))
    assert len(new_files.keys() - {"submit.py"}) == 1
    for file, source in new_files.items():
        with Path(file).open("x") as new:
            new.write(source)
    [(registry, diff)] = blocks(section, "diff")
    before, added = (line[1:] for line in diff.splitlines(keepends=True))
    Path(registry).write_text(Path(registry).read_text().replace(before, before + added))


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """A server of the copy. The copy is also the working folder, and what commands run."""
    copy, data = tmp_path_factory.mktemp("extended"), tmp_path_factory.mktemp("data")
    for folder in ("treeproof", "grammar_store", "service", "examples"):
        shutil.copytree(ROOT / folder, copy / folder)  # The compiled kernels come along.
    with pytest.MonkeyPatch.context() as patch, chdir(copy):
        for toy in TOYS:
            add_toy(SECTIONS[toy])
        paths = copy, copy / "grammar_store", copy / "service"
        patch.setenv("PYTHONPATH", os.pathsep.join(map(str, paths)))
        patch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
        # This puts the default store there, on Linux and on macOS.
        patch.setenv("XDG_DATA_HOME", str(data))
        patch.setenv("HOME", str(data))
        patch.delenv("TREEPROOF_DATA_DIR")
        with Server() as server:
            yield server


@pytest.mark.parametrize("toy", TOYS)
def test_a_toy_takes_one_file_and_one_line(toy, extended):
    [(_, session)] = blocks(SECTIONS[toy], "shell-session")
    assert_session_prints_what_it_shows(session, extended)


def test_the_toys_pass_the_linter(extended):
    files = [file for toy in TOYS for file, _ in blocks(SECTIONS[toy], "python")]
    shutil.copy(ROOT / "pyproject.toml", ".")
    for command in (["check"], ["format", "--check"]):
        linted = subprocess.run(["ruff", *command, *files], capture_output=True, text=True)
        assert linted.returncode == 0, linted.stdout


def test_the_toy_method_is_exported_and_calibrated_like_any_other(extended):
    def treeproof(*arguments):
        return subprocess.run([*TREEPROOF, *map(str, arguments)], capture_output=True, check=True)

    def scores(name, *options):
        check = "check", "parse.conllu", "--method=side", "--format=json", "--server", extended.url
        answer = json.loads(treeproof(*check, "--grammar", name, *options).stdout)
        words = [word for sentence in answer["sentences"] for word in sentence["words"]]
        return answer["calibrated"], words

    Path("parse.conllu").write_text(with_mistakes(TREEBANK.read_text()))
    treeproof("grammar", "build", "toy", TREEBANK)
    treeproof("calibrate", "p", "parse.conllu", "--gold", TREEBANK, "--grammar=toy")
    treeproof("grammar", "export", "toy", "toy.grammar")
    treeproof("grammar", "import", "copy", "toy.grammar")

    (is_calibrated, plain), calibrated = scores("copy"), scores("copy", "--profile=p")
    # Every determiner of the treebank has its head on the right.
    determiners = {(w["head"] > w["id"], w["score"]) for w in plain if w["deprel"] == "det"}
    assert (is_calibrated, determiners - {(False, 0)}) == (False, {(True, 1)})
    assert calibrated == scores("toy", "--profile=p")
    assert calibrated[0] and calibrated[1] != plain


def test_an_older_grammar_says_that_it_lacks_the_toy_method(extended, grammar):
    assert extended.request("POST", "/v1/grammars/old/import", grammar.pack()).ok
    answer = extended.score(TREEBANK.read_bytes(), "old", method="side").json()
    assert "|method:wall|" in answer["signature"]
    assert "side model is newer than this grammar" in answer["warnings"][0]["message"]
