"""The ways in on a fresh machine: the wheel, a git URL and `make run`."""

import os
import re
import shutil
import signal
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import psutil
import pytest

from tests.support.commands import Server, is_alive, wait_until
from tests.support.trees import KETTLE, PARSE, ROOT, TREEBANK, conllu

# Each package, and the top-level folder that holds it.
PACKAGES = {"treeproof": ".", "treeproof_store": "grammar_store", "treeproof_service": "service"}


def run(*command, **options):
    return subprocess.run([*map(str, command)], capture_output=True, text=True, **options)


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A repository of the files as they are now."""
    folder = tmp_path_factory.mktemp("clone")
    for name, parent in PACKAGES.items():
        ignore = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / parent / name, folder / parent / name, ignore=ignore)
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, folder)
    git = "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"
    for step in ("init", "add --all", "commit --no-gpg-sign --no-verify --message=test"):
        run(*git, *step.split(), cwd=folder, check=True)
    return folder


def pip(*arguments):
    installed = run(sys.executable, "-m", "pip", *arguments)
    assert installed.returncode == 0, installed.stderr


@pytest.fixture(scope="module")
def command(clone, tmp_path_factory):
    """From the wheel, in an environment with only the dependencies that it declares."""
    folder = tmp_path_factory.mktemp("installed")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, clone, check=True)
    venv.create(folder, symlinks=True)
    pip("--python", folder / "bin/python", "install", *folder.glob("*.whl"))
    return folder / "bin/treeproof"


def test_a_git_url_installs_what_the_wheel_does(clone, command, tmp_path):
    def sources(*folders):
        files = ((f, top) for top in folders for p in PACKAGES for f in (top / p).rglob("*.py"))
        return {file.relative_to(top): file.read_bytes() for file, top in files}

    pip("install", "--no-deps", "--target", tmp_path, f"git+{clone.as_uri()}")
    [from_wheel] = command.parents[1].glob("lib/*/site-packages")
    assert (
        sources(tmp_path) == sources(from_wheel) == sources(*(ROOT / p for p in PACKAGES.values()))
    )
    assert (tmp_path / "bin/treeproof").exists()


def test_the_wheel_installs_only_names_that_start_with_treeproof(command):
    [wheel] = command.parents[1].glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        names = {name.partition("/")[0] for name in archive.namelist()}
    assert {name for name in names if not name.endswith(".dist-info")} == PACKAGES.keys()


def test_a_users_own_modules_named_service_and_grammar_store_stay_theirs(command, tmp_path):
    (tmp_path / "service.py").write_text("print('my service')")
    (tmp_path / "grammar_store").mkdir()
    (tmp_path / "grammar_store/mine.py").write_text("print('my store')")
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    assert run(command, "--version", env=environment).stdout.startswith("treeproof, version")
    python = command.with_name("python"), "-P", "-c", "import service, grammar_store.mine"
    assert run(*python, env=environment).stdout == "my service\nmy store\n"


def test_an_install_checks_without_redis_and_serves_with_it(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONPATH", raising=False)
    no_redis = os.environ | {"PATH": str(command.parent), "TREEPROOF_CACHE_DIR": "cache"}
    checked = run(command, "check", PARSE, "--treebank", TREEBANK, env=no_redis)
    assert "suggested  obl of ate" in checked.stdout, checked.stderr
    again = run(command, "check", PARSE, "--treebank", TREEBANK, "--pos=upos", env=no_redis)
    assert ("Compiling" in checked.stderr, "Compiling" in again.stderr) == (True, False)
    refused = run(command, "serve", "--port=0", "--data-dir=store", env=no_redis)
    assert (refused.returncode, bool(re.search("install.* redis", refused.stderr))) == (2, True)

    with Server(tmp_path / "store", command=[command]) as server:
        assert server.build("example", conllu(KETTLE))["state"] == "finished"
        assert server.request("GET", "/docs/assets/swagger-ui.css").status_code == 200


def test_make_run_installs_no_extra_and_the_versions_that_are_tested():
    def pins(name):
        return {*re.findall(r"(?m)^([\w.-]+)==(\S+)", (ROOT / name).read_text())}

    assert pins("requirements-run.txt") < pins("requirements.txt")
    assert {"spacy", "matplotlib", "pytest"}.isdisjoint(dict(pins("requirements-run.txt")))
    assert "torch" not in dict(pins("requirements.txt"))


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
