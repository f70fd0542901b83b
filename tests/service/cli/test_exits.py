"""How a command ends when something outside it goes wrong."""

import os
import signal
import subprocess
import sys
from types import SimpleNamespace

import pytest
from redis import Redis

from tests.support.gateway import Gateway
from tests.support.trees import KETTLE, TREEBANK, conllu
from treeproof.compute.process_pool import in_order
from treeproof_service import logs
from treeproof_service.backend import polling
from treeproof_service.cli import main
from treeproof_store.jobs.worker import main as worker_main


def test_a_killed_process_of_the_pool_is_an_error_with_a_remedy():
    with pytest.raises(ChildProcessError, match="fewer --jobs"):
        list(in_order(lambda _: os.kill(os.getpid(), signal.SIGKILL), range(4), 2))


def test_a_fault_of_ours_does_not_exit_as_findings_do(monkeypatch, capsys):
    monkeypatch.setattr(main, "treeproof", lambda **_: 1 / 0)
    monkeypatch.setattr(main.gc, "set_threshold", lambda _: None)
    with pytest.raises(SystemExit, match="70"):
        main.main()
    assert "ZeroDivisionError" in capsys.readouterr().err


def test_on_windows_one_line_says_what_is_supported():
    code = (
        "import sys; sys.modules['fcntl'] = sys.modules['resource'] = None\n"
        "from treeproof_service.cli.main import main\n"
        "sys.platform = 'win32'; main()"
    )
    done = subprocess.run([sys.executable, "-c", code, "--help"], capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n"), "WSL" in done.stderr) == (2, 1, True)


def test_ctrl_c_cancels_a_build_on_a_server(treeproof, server, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(polling, "time", SimpleNamespace(sleep=interrupt))
    with Gateway(server) as gateway:
        asked = "grammar", "build", "stopped", TREEBANK, "--longest-ngram=4"
        outcome = treeproof(*asked, f"--server={gateway.url}", code=130)
    assert "The job was" in outcome.errors
    assert [seen.verb for seen in gateway.seen] == ["POST", "DELETE"]


def test_a_waiting_command_says_that_redis_is_down(treeproof, server):
    with Gateway(server, None, (503, {"Retry-After": "0"})) as gateway:
        asked = "waited", "-", f"--server={gateway.url}"
        outcome = treeproof("grammar", "build", *asked, stdin=conllu(KETTLE))
    server.request("DELETE", "/v1/grammars/waited")
    assert outcome.errors.count("Redis cannot be reached. Waiting") == 1


def test_a_redis_that_is_too_old_for_jobs_is_named(treeproof, redis_url, monkeypatch):
    monkeypatch.setattr(Redis, "info", lambda *_: {"redis_version": "6.0.16"})
    errors = treeproof("worker", "--redis", redis_url, code=2).errors
    assert "Redis 6.2 or later, and this is Redis 6.0.16" in errors


def test_a_worker_handles_sigterm_before_it_has_warmed_up(treeproof, redis_url, monkeypatch):
    """Process 1 ignores a signal for which it has no handler."""
    handlers = []
    monkeypatch.setattr(
        worker_main, "work", lambda *_, **__: handlers.append(signal.getsignal(signal.SIGTERM))
    )
    monkeypatch.setattr(logs, "configure", lambda _: None)
    treeproof("worker", "--redis", redis_url, "--quiet")
    with pytest.raises(SystemExit, match="143"):
        handlers[0](signal.SIGTERM, None)
