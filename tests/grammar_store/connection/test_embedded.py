import signal
import subprocess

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
    with subprocess.Popen(command, stdin=subprocess.PIPE) as waiting:
        wait_until((tmp_path / "redis.sock").exists)
        [server] = psutil.Process(waiting.pid).children()
        waiting.send_signal(stop)
        waiting.wait()
    if is_left := is_alive(server):
        server.kill()
    assert (is_left, waiting.returncode) == (False, 128 + stop)
