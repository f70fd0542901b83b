"""The ways in on a fresh machine: the wheel, a git URL and `make run`."""

import os
import re
import shutil
import signal
import subprocess
import sys
import venv
from pathlib import Path

import psutil
import pytest

from tests.support.commands import Server, is_alive, wait_until
from tests.support.trees import KETTLE, PARSE, ROOT, TREEBANK, conllu


def run(*command, **options):
    return subprocess.run([*map(str, command)], capture_output=True, text=True, **options)


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A repository of the files as they are now."""
    folder = tmp_path_factory.mktemp("clone")
    for name in ("treeproof", "grammar_store", "service"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, folder)
    git = "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"
    for step in ("init", "add --all", "commit --no-gpg-sign --no-verify --message=test"):
        run(*git, *step.split(), cwd=folder, check=True)
    return folder


def install(source, folder):
    """Into an environment of its own, with only the dependencies that the package declares."""
    venv.create(folder, symlinks=True)
    pip = run(sys.executable, "-m", "pip", "--python", folder / "bin/python", "install", source)
    assert pip.returncode == 0, pip.stderr
    return folder / "bin/treeproof"


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_install_checks_without_redis_and_serves_with_it(source, clone, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONPATH", raising=False)
    if source == "wheel":
        run(sys.executable, "-m", "build", "--no-isolation", "--outdir=dist", clone, check=True)
        command = install(next(Path("dist").glob("*.whl")), tmp_path / "env")
    else:
        command = install(f"git+{clone.as_uri()}", tmp_path / "env")

    no_redis = os.environ | {"PATH": str(command.parent), "TREEPROOF_CACHE_DIR": "cache"}
    checked = run(command, "check", PARSE, "--treebank", TREEBANK, env=no_redis)
    assert "suggested  obl of ate" in checked.stdout, checked.stderr
    refused = run(command, "serve", "--port=0", "--data-dir=store", env=no_redis)
    assert (refused.returncode, bool(re.search("install.* redis", refused.stderr))) == (2, True)

    with Server(tmp_path / "store", command=[command]) as server:
        assert server.build("example", conllu(KETTLE))["state"] == "finished"
        assert server.request("GET", "/docs/assets/swagger-ui.css").status_code == 200


@pytest.mark.skipif(
    Path(sys.prefix) != ROOT / ".venv", reason="It would set up another environment."
)
def test_make_run_shows_a_mistake_and_ctrl_c_leaves_no_process(tmp_path):
    settings = {"TREEPROOF_PORT": "0", "TREEPROOF_DATA_DIR": str(tmp_path), "MAKEFLAGS": ""}
    options = {"cwd": ROOT, "text": True, "env": os.environ | settings, "start_new_session": True}
    with subprocess.Popen(["make", "run"], stdout=subprocess.PIPE, **options) as make:
        try:
            shown = ""
            while "Ctrl-C stops it" not in shown and (line := make.stdout.readline()):
                shown += line
            assert "suggested  obl of ate" in shown
            curl = re.search(r"curl .*", shown)[0]
            assert '"form":"spoon"' in run(*curl.split(), cwd=ROOT).stdout
            children = psutil.Process(make.pid).children(recursive=True)
        finally:
            os.killpg(make.pid, signal.SIGINT)
    assert len(children) >= 5
    wait_until(lambda: not any(map(is_alive, children)))
