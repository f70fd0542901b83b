"""A real Redis on a private socket, shared by all processes that use one data folder.

Each process holds a shared lock. The first to come starts the server, and the last to leave stops
it. If they were all killed, the next process finds the server, reuses it and stops it.
"""

import fcntl
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Self
from urllib.parse import quote

from redis import BusyLoadingError, Redis, RedisError
from redis import TimeoutError as RedisTimeoutError

from treeproof_store.errors import StoreError

_LONGEST_SOCKET_PATH = 100
_POLL_SECONDS = 0.01
_STOP_SECONDS = 30


def find_server() -> str:
    if program := shutil.which("redis-server") or shutil.which("valkey-server"):
        return program
    if sys.platform == "darwin":
        command = "brew install redis"
    elif Path("/etc/debian_version").exists():
        command = "sudo apt-get install redis-server"
    else:
        command = "conda install -c conda-forge redis-server"
    raise StoreError(
        f"Neither redis-server nor valkey-server is on PATH. Install one:\n\n    {command}\n\n"
        "Or use a running Redis with --redis URL. `check FILE --treebank FILE` needs none."
    )


class EmbeddedRedis:
    def __init__(self, folder: Path) -> None:
        self._folder = folder.resolve()
        self._link = self._folder / "redis.sock"
        self._process: subprocess.Popen[bytes] | None = None
        self._users_lock: IO[str] | None = None

    @property
    def url(self) -> str:
        return f"unix://{quote(str(self._link.resolve()))}"

    def __enter__(self) -> Self:
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._users_lock = (self._folder / "users.lock").open("a")
        try:
            with self._start_lock():
                fcntl.flock(self._users_lock, fcntl.LOCK_SH)
                self._start_if_down()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        assert self._users_lock
        with self._start_lock(), self._users_lock, suppress(BlockingIOError):
            fcntl.flock(self._users_lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            self._stop()

    def restart_if_down(self) -> None:
        if not self._is_up():
            with self._start_lock():
                self._start_if_down()

    @contextmanager
    def _start_lock(self) -> Iterator[None]:
        """Only one process at a time may start or stop the server."""
        with (self._folder / "start.lock").open("a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield

    def _client(self) -> Redis:
        return Redis.from_url(self.url, socket_timeout=1)

    def _is_up(self) -> bool:
        """If the server is still loading its data, wait for it."""
        while True:
            try:
                with self._client() as redis:
                    return bool(redis.ping())
            except BusyLoadingError:
                time.sleep(_POLL_SECONDS)
            except RedisTimeoutError:
                # It is only slow. A second server on the same files would corrupt them.
                return True
            except RedisError:
                return False

    def _start_if_down(self) -> None:
        if self._is_up():
            return
        log = self._folder / "redis.log"
        command = [find_server(), "--port", "0", "--unixsocket", str(self._socket_path())]
        command += ["--unixsocketperm", "600", "--appendonly", "yes", "--appendfsync", "always"]
        command += ["--save", "", "--maxmemory-policy", "noeviction"]
        with log.open("wb") as output:
            # It gets its own session, so that Ctrl-C does not stop it while it is still in use.
            self._process = subprocess.Popen(
                command,
                cwd=self._folder,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        while not self._is_up():
            if self._process.poll() is not None:
                last_line = log.read_text(errors="replace").strip().rpartition("\n")[2]
                raise StoreError(f"Redis did not start: {last_line}\nIts log is {log}.")
            time.sleep(_POLL_SECONDS)

    def _socket_path(self) -> Path:
        """Use the data folder. If that path is too long for a socket, link from it to /tmp."""
        path = self._link.resolve()
        if len(os.fsencode(path)) <= _LONGEST_SOCKET_PATH and _is_own_folder(path.parent):
            return path
        self._link.unlink(missing_ok=True)
        if len(os.fsencode(self._link)) > _LONGEST_SOCKET_PATH:
            self._link.symlink_to(Path(tempfile.mkdtemp(prefix="treeproof-", dir="/tmp"), "redis"))
        return self._link.resolve()

    def _stop(self) -> None:
        with suppress(RedisError), self._client() as redis:
            redis.shutdown()
        if self._process:
            self._process.terminate()
            self._process.wait(_STOP_SECONDS)
        if self._link.is_symlink():
            with suppress(OSError):
                self._link.resolve().parent.rmdir()
            self._link.unlink()


def _is_own_folder(folder: Path) -> bool:
    return folder.is_dir() and folder.stat().st_uid == os.getuid()
