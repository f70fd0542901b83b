import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.commands import TREEPROOF
from tests.support.gateway import Gateway
from tests.support.trees import INPUTS, PARSE, ROOT, TREEBANK, conllu, with_mistakes
from treeproof_service.cli import quick_check

POOR = with_mistakes(TREEBANK.read_text())[:30_000].rpartition("\n\n")[0] + "\n\n"


@pytest.fixture
def both(treeproof, server, capsysbinary, monkeypatch):
    """Whether the quick way took a check. If it did, it printed what the whole command prints."""
    monkeypatch.setattr("signal.signal", lambda *_: None)

    def run(*arguments):
        arguments = ["--grammar=example", "--server", server.url, *map(str, arguments)]
        is_done = quick_check.run(arguments)
        out, errors = capsysbinary.readouterr()
        whole = treeproof("check", *arguments, code=None) if is_done else (0, b"", "")
        assert whole == (0, out, errors.decode())
        return is_done

    return run


@pytest.mark.parametrize(
    "options",
    [
        "",
        "--top 5% --alternatives=2",
        "--threshold 0.2",
        "--method wall --formula E",
        "--method=bigram --revisions none",
        "--format json --reasons --top=3",
        "--format=conllu",
    ],
)
def test_it_prints_what_the_whole_command_prints(both, options, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1" if "top" in options else "")
    Path("parse").write_text(POOR)
    assert both(".//./parse", *options.split())


def test_so_it_does_on_files_as_people_save_them(both):
    assert sum(both(path) for path in INPUTS.iterdir()) > 25


def test_so_it_does_with_a_broken_sentence(both):
    Path("parse").write_text(PARSE.read_text() + conllu("a/X/9/root"))
    assert (both("parse"), both("parse", "--format=conllu")) == (True, False)


@pytest.mark.parametrize(
    "options",
    ["--strict", "--fail-on=0", "-o x", "--help", "--top", "--top=x", "--grammar=absent", "other"],
)
def test_it_leaves_other_options_and_all_failures_to_the_whole_command(both, options):
    assert not both(PARSE, *options.split())


def test_conllueditor_gets_its_answer_with_nothing_heavy_imported(server):
    """As its Validator.java runs the script: split at spaces, with no shell."""
    settings = (ROOT / "examples/conllueditor.conf").read_text()
    script = re.search("^script:(.*)", settings, re.MULTILINE)[1].replace("{FILE}", str(PARSE))
    script = script.replace("http://127.0.0.1:8000", server.url)
    command = [sys.executable, "-X", "importtime", *TREEPROOF[1:], *script.split()[1:]]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "suggested  obl of ate" in run.stdout
    imported = {*re.findall(r"\| +(\S+)$", run.stderr, re.MULTILINE)}
    assert imported & {"json", "click", "msgspec", "numpy", "http.client", "ssl"} == {"json"}


def test_both_ways_send_the_key_and_a_rate_limit_is_waited_for(server, monkeypatch):
    monkeypatch.setenv("TREEPROOF_API_KEY", "secret\n")
    with Gateway(server, *[(429, {"Retry-After": "0"})] * 2) as gateway:
        command = [*TREEPROOF, "check", PARSE, "--grammar=example", "--server", gateway.url]
        assert b"spoon" in subprocess.run(command, capture_output=True, check=True).stdout
    assert {seen.headers["Authorization"] for seen in gateway.seen} == {"Bearer secret"}
