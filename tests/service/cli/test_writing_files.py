"""What becomes of users' files when a command is stopped, or cannot write."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.commands import TREEPROOF
from tests.support.trees import KETTLE, PARSE, conllu
from treeproof.decisions import matching
from treeproof.files.drafts import Draft

BEFORE = "# sent_id = 1\n" + conllu(KETTLE)
AFTER = BEFORE.replace("advmod", "obl")
FIX = {"sent_id": "1", "word": 4, "form": "softly", "head": 3, "deprel": "advmod"}
FIX["revision"] = {"head": 3, "deprel": "obl"}
APPLY = "apply", "fix.json", "bank", "--in-place"
# Runs the command, which sends itself a signal on its nth call of a function in `os`.
SIGNALLING = """
import os, signal, sys
from treeproof_service.cli.main import main
name, left, stop = sys.argv.pop(1), int(sys.argv.pop(1)), int(sys.argv.pop(1))
signal.signal(signal.SIGINT, signal.default_int_handler)
def audit(event, arguments):
    global left
    if event == name and ".treeproof-" in str(arguments[0]) and not (left := left - 1):
        signal.raise_signal(stop)
sys.addaudithook(audit)
main()
"""


@pytest.fixture
def files(treeproof):
    Path("bank").mkdir()
    Path("fix.json").write_text(json.dumps([FIX]))
    paths = [Path("bank", f"{name}.conllu") for name in "abc"]
    for path in paths:
        path.write_text(BEFORE)
        path.chmod(0o600)
    return paths


def signalled(event, number, stop, *arguments):
    command = [sys.executable, "-c", SIGNALLING, event, str(number), str(int(stop)), *arguments]
    return subprocess.run(command, capture_output=True, text=True)


def texts(folder="bank"):
    return [path.read_text() for path in sorted(Path(folder).iterdir())]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize(
    ("event", "text", "message"),
    [("open", BEFORE, "No file was changed"), ("os.rename", AFTER, "3 files")],
    ids=["drafting", "replacing"],
)
def test_a_signal_leaves_all_files_changed_or_none(files, stop, event, text, message):
    done = signalled(event, 2, stop, *APPLY)
    assert (done.returncode, texts(), message in done.stderr) == (128 + stop, [text] * 3, True)


def test_after_a_kill_the_drafts_are_private_and_the_next_run_cleans_up(treeproof, files):
    signalled("os.rename", 2, signal.SIGKILL, *APPLY)
    assert [draft.stat().st_mode & 0o777 for draft in Path("bank").glob(".*")] == [0o600] * 2
    assert "An earlier run was killed" in treeproof(*APPLY).errors
    assert texts() == [AFTER] * 3


@pytest.mark.parametrize(("stop", "left"), [(signal.SIGTERM, 3), (signal.SIGKILL, 4)])
def test_the_draft_of_an_output_does_not_stay(treeproof, files, stop, left):
    strip = "strip", str(PARSE), "-o", "bank/a.conllu"
    signalled("os.chown", 1, stop, *strip)
    assert len(texts()) == left
    treeproof(*strip)
    assert texts() == [PARSE.read_text(), BEFORE, BEFORE]


def test_a_failure_half_way_restores_the_files(treeproof, files, monkeypatch):
    calls, install = iter([True, False, True]), Draft.install

    def failing(draft):
        if not next(calls):
            raise OSError(28, "No space left on device", "bank/b.conllu")
        install(draft)

    monkeypatch.setattr(Draft, "install", failing)
    errors = treeproof(*APPLY, code=2).errors
    assert "holds bank/b.conllu is full" in errors and "No file was changed" in errors
    assert texts() == [BEFORE] * 3


def test_a_file_keeps_its_owner_its_other_names_and_its_long_name(treeproof, files):
    owner = (1234, 5678) if os.getuid() == 0 else (os.getuid(), os.getgroups()[-1])
    os.chown(files[0], *owner)
    os.link(files[1], "other-name")
    files[2].rename(Path("bank", "树" * 80 + ".conllu"))
    treeproof(*APPLY)
    assert (files[0].stat().st_uid, files[0].stat().st_gid) == owner
    assert (texts(), Path("other-name").read_text()) == ([AFTER] * 3, AFTER)
    assert files[1].samefile("other-name")


def test_a_decision_keeps_to_the_file_whose_path_ends_like_its_own(treeproof, files):
    for folder in "xy":
        Path("bank", folder).mkdir()
        Path("bank", folder, "t.conllu").write_text(BEFORE)
    Path("fix.json").write_text(json.dumps([FIX | {"file": "bank/x/t.conllu"}]))
    treeproof("apply", "fix.json", Path("bank").resolve(), "--in-place")
    assert texts("bank/x") + texts("bank/y") == [AFTER, BEFORE]


def test_a_read_only_file_stops_the_whole_edit(treeproof, files):
    files[2].chmod(0o444)
    assert "c.conllu: The file is read-only" in treeproof(*APPLY, code=2).errors
    assert texts() == [BEFORE] * 3


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1"])
def test_standard_output_by_its_name_is_appended_to(tmp_path, name):
    (log := tmp_path / "log").write_text("earlier\n")
    with log.open("a") as stream:
        subprocess.run([*TREEPROOF, "strip", PARSE, "-o", name], stdout=stream, check=True)
    assert log.read_text() == "earlier\n" + PARSE.read_text()


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux has /dev/full.")
def test_a_full_disk_is_named(treeproof):
    assert "holds /dev/full is full" in treeproof("strip", PARSE, "-o", "/dev/full", code=2).errors


@pytest.mark.parametrize("are_copies", [True, False])
def test_the_comparisons_grow_in_step_with_the_files(treeproof, monkeypatch, are_copies):
    """Every file has a sentence with the id 1."""
    Path("bank").mkdir()
    decisions = []
    for number in range(200):
        noun = "kettle" if are_copies else f"kettle{number}"
        Path(file := f"bank/{number}.conllu").write_text(BEFORE.replace("kettle", noun))
        decisions.append(FIX | {"file": file})
    Path("fix.json").write_text(json.dumps(decisions))
    calls, is_done = [], matching.is_done
    monkeypatch.setattr(matching, "is_done", lambda *given: calls.append(1) or is_done(*given))
    treeproof(*APPLY)
    assert all("\tobl\t" in text for text in texts())
    assert 200 <= len(calls) <= 3 * 200
