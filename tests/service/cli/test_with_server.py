"""What holds for every command that is given --server."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.commands import TREEPROOF
from tests.support.gateway import Gateway
from tests.support.parallel import EXAMPLE
from tests.support.trees import INPUTS, PARSE, ROOT, TREEBANK, conllu, with_mistakes

SLOW_IMPORTS = {"numba", "numpy", "redis"}
POOR = with_mistakes(TREEBANK.read_text())


@pytest.fixture
def on_both(treeproof, server):
    """Run a command on the embedded store and on the server, and require the same outcome."""
    export = server.request("GET", "/v1/grammars/example/export").content
    treeproof("grammar", "import", "example", "-", stdin=export)

    def run(*arguments, **options):
        remote = treeproof(*arguments, "--grammar=example", "--server", server.url, **options)
        assert remote == treeproof(*arguments, "--grammar=example", **options)
        return remote

    return run


@pytest.mark.parametrize(
    "command",
    [
        "check",
        "check --top 5% --alternatives=2",
        "check --threshold 0.2",
        "check --formula=E --top=5",
        "check --method=bigram --revisions none",
        "check --format=json --reasons --alternatives=2",
        "check --format=json --reasons --top=3",
        "check --format=conllu",
        "repair",
        "repair --format=json",
        "filter --keep=50%",
    ],
)
def test_a_server_gives_what_the_store_gives(on_both, command, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1" if "top" in command else "")
    on_both(*command.split(), "-", stdin=POOR)


def test_a_server_gives_the_same_for_files_as_people_save_them(on_both):
    codes = [on_both("check", path, code=None).code for path in INPUTS.iterdir()]
    assert codes.count(0) > 25


@pytest.mark.parametrize("format_", ["text", "conllu"])
def test_a_broken_sentence_is_reported_under_the_tidied_path(on_both, format_):
    Path("parse").write_text(conllu("a/X/9/root") + PARSE.read_text())
    outcome = on_both("check", ".//./parse", "--format", format_)
    assert outcome.errors.startswith("parse:1: Word 1 has head 9")
    assert ("Skipped 1 broken sentence." in outcome.text) == (format_ == "text")


@pytest.fixture
def files(server, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texts = {**EXAMPLE, "parse": PARSE.read_text(), "treebank": TREEBANK.read_text(), "poor": POOR}
    texts["grammars.toml"] = 'format = 1\n[grammars.light]\nsources = ["parse"]\ncontrast = false'
    for name, text in texts.items():
        Path(name).write_text(text, encoding="utf-8")
    yield
    server.request("DELETE", "/v1/grammars/light")
    server.request("DELETE", "/v1/grammars/example/profiles/light")


def run_and_list_imports(*arguments):
    command = [sys.executable, "-X", "importtime", *TREEPROOF[1:], *map(str, arguments)]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr[-1000:]
    imported = {*re.findall(r"\| +(\S+)$", run.stderr, re.MULTILINE)}
    assert "click" in imported
    return run.stdout, imported


def test_conllueditor_gets_its_answer(server):
    """The editor's Validator.java splits the script at spaces, and runs it with no shell."""
    settings = (ROOT / "examples/conllueditor.conf").read_text()
    script = re.search("^script:(.*)", settings, re.MULTILINE)[1].replace("{FILE}", str(PARSE))
    script = script.replace("http://127.0.0.1:8000", server.url)
    output, imported = run_and_list_imports(*script.split()[1:])
    assert "suggested  obl of ate" in output
    assert not imported & SLOW_IMPORTS


@pytest.mark.parametrize(
    "command",
    [
        "check parse --grammar=example --format=json",
        "repair parse --grammar=example",
        "filter parse --grammar=example --keep=50%",
        "calibrate light poor --gold=treebank --grammar=example",
        "audit treebank",
        "consistency treebank",
        "compare parse parse",
        "diagram parse --grammar=example",
        "project " + " ".join(f"--{field}={field}" for field in EXAMPLE),
        "grammar list",
        "grammar show example",
        "grammar build light parse --no-contrast",
        "grammar sync",
        "job list",
        "job score parse --grammar=example",
    ],
)
def test_a_command_that_talks_to_a_server_imports_nothing_slow(server, files, command):
    _, imported = run_and_list_imports(*command.split(), "--server", server.url)
    assert not imported & SLOW_IMPORTS


def test_the_key_is_sent_and_a_rate_limit_is_waited_for(treeproof, server, monkeypatch):
    monkeypatch.setenv("TREEPROOF_API_KEY", "secret\n")
    with Gateway(server, *[(429, {"Retry-After": "0"})] * 2) as gateway:
        outcome = treeproof("check", PARSE, "--grammar=example", "--server", gateway.url)
    assert "spoon" in outcome.text
    assert {seen.headers["Authorization"] for seen in gateway.seen} == {"Bearer secret"}
