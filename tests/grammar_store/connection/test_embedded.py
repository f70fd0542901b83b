import shutil
import signal
import subprocess
import textwrap
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from redis import Redis

from tests.support.commands import TREEPROOF, is_alive, wait_until
from treeproof_store.connection.embedded import EmbeddedRedis
from treeproof_store.errors import StoreError


@pytest.mark.parametrize("folder", ["with space", "long" * 40])
def test_the_last_user_stops_the_server_and_its_data_stays(tmp_path, folder):
    with EmbeddedRedis(tmp_path / folder) as first:
        with EmbeddedRedis(tmp_path / folder) as second, Redis.from_url(second.url) as redis:
            redis.set("key", "value")
            assert redis.config_get("port") == {"port": "0"}
            server = psutil.Process(redis.info()["process_id"])
        assert Redis.from_url(first.url).ping()
    assert not is_alive(server)
    with EmbeddedRedis(tmp_path / folder) as again:
        assert Redis.from_url(again.url).get("key") == b"value"


def test_without_a_server_on_the_path_it_says_how_to_install_one(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(StoreError, match=r"install.* redis"), EmbeddedRedis(tmp_path):
        pass


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGHUP])
def test_a_command_that_is_told_to_stop_takes_its_server_with_it(tmp_path, stop):
    command = [*TREEPROOF, "grammar", "build", "en", "-", f"--data-dir={tmp_path}"]
    as_usual = partial(signal.signal, stop, signal.SIG_DFL)  # Under nohup, it would be ignored.
    with subprocess.Popen(command, stdin=subprocess.PIPE, preexec_fn=as_usual) as waiting:
        wait_until((tmp_path / "redis.sock").exists)
        [server] = psutil.Process(waiting.pid).children()
        waiting.send_signal(stop)
        waiting.wait()
    if is_left := is_alive(server):
        server.kill()
    assert (is_left, waiting.returncode) == (False, 128 + stop)


def server_of(embedded):
    with Redis.from_url(embedded.url) as redis:
        return psutil.Process(redis.info()["process_id"])


@pytest.mark.parametrize(
    ("folder", "lost"), [("short", Path), ("long" * 40, Path), ("long" * 40, Path.resolve)]
)
def test_a_lost_socket_never_gives_a_folder_a_second_server(tmp_path, folder, lost):
    with EmbeddedRedis(tmp_path / folder) as first:
        Redis.from_url(url := first.url).set("key", "valid")
        old = server_of(first)
        lost(tmp_path / folder / "redis.sock").unlink()
        with EmbeddedRedis(tmp_path / folder) as second:
            wait_until(lambda: not is_alive(old))
            assert Redis.from_url(second.url).set("key", "revoked", get=True) == b"valid"
        assert Redis.from_url(url).get("key") == b"revoked"


def test_a_copy_of_a_folder_with_a_long_path_has_its_own_server(tmp_path):
    original, copy = (tmp_path / (name * 120) for name in "ab")
    with EmbeddedRedis(original) as first:
        Redis.from_url(first.url).set("key", "old")
        shutil.copytree(original, copy, symlinks=True)
        with EmbeddedRedis(copy) as second:
            assert Redis.from_url(second.url).set("key", "new", get=True) == b"old"
        assert Redis.from_url(first.url).get("key") == b"old"


def test_a_missing_manifest_is_refused_with_lines_that_restore_it(tmp_path):
    with EmbeddedRedis(tmp_path) as embedded:
        Redis.from_url(embedded.url).set("key", "value")
    (manifest := tmp_path / "appendonlydir/appendonly.aof.manifest").unlink()
    with pytest.raises(StoreError, match="is missing") as refusal, EmbeddedRedis(tmp_path):
        pass
    manifest.write_text(textwrap.dedent(str(refusal.value).partition("\n\n")[2]))
    with EmbeddedRedis(tmp_path) as embedded:
        assert Redis.from_url(embedded.url).get("key") == b"value"


def test_a_server_is_restarted_only_once_the_disk_has_room(tmp_path, monkeypatch):
    with EmbeddedRedis(tmp_path) as embedded:
        (server := server_of(embedded)).kill()
        wait_until(lambda: not is_alive(server))
        with monkeypatch.context() as patch:
            patch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=0))
            with pytest.raises(StoreError, match=f"holds {tmp_path} is full"):
                embedded.restart_if_down()
        embedded.restart_if_down()
        assert Redis.from_url(embedded.url).ping()
