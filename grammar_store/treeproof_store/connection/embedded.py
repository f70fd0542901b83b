"""A real Redis on a private socket, shared by all processes that use one data folder.

Each process holds a shared lock. The first to come starts the server, and the last to leave stops
it. If they were all killed, the next process finds the server, reuses it and stops it.

The server holds a lock of its own for as long as it lives. So a folder never gets a second one,
whatever happens to the socket.
"""

import fcntl
import hashlib
import os
import shutil
import signal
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

from treeproof_store.connection.data_folder import require_readable, require_room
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
        self._server_lock, self._pid_file = self._folder / "server.lock", self._folder / "redis.pid"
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
            self._remove_link()

    def restart_if_down(self) -> None:
        if not self._is_up():
            with self._start_lock():
                # Redis ends when it cannot write, and would do so again at once.
                require_room(self._folder)
                self._start_if_down()

    @contextmanager
    def _start_lock(self) -> Iterator[None]:
        """Only one process at a time may start or stop the server."""
        with (self._folder / "start.lock").open("a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield

    def _client(self) -> Redis:
        return Redis.from_url(self.url, socket_timeout=1, decode_responses=True)

    def _is_up(self) -> bool:
        """If the server is still loading its data, wait for it."""
        while True:
            try:
                with self._client() as redis:
                    return bool(redis.ping())
            except BusyLoadingError:
                time.sleep(_POLL_SECONDS)
            except RedisTimeoutError:  # It is only slow.
                return True
            except RedisError:
                return False

    def _is_running(self) -> bool:
        with self._server_lock.open("a") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                return True
        return False

    def _is_ours(self) -> bool:
        """Whether this folder's server answers. In a copy, the link leads to the original's."""
        if not self._is_up():
            return False
        if self._is_running():
            return True
        # A server that the first release has started holds no lock.
        with suppress(OSError, RedisError), self._client() as redis:
            return self._folder.samefile(str(redis.config_get("dir")["dir"]))
        return not self._link.is_symlink()

    def _start_if_down(self) -> None:
        if self._is_ours():
            return
        self._stop()
        server, log = find_server(), self._folder / "redis.log"
        require_readable(self._folder, server)
        command = [server, "--port", "0", "--unixsocket", str(self._socket_path())]
        command += ["--unixsocketperm", "600", "--appendonly", "yes", "--appendfsync", "always"]
        command += ["--save", "", "--maxmemory-policy", "noeviction"]
        command += ["--pidfile", self._pid_file.name]
        with log.open("wb") as output, self._server_lock.open("a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            # It gets its own session, so that Ctrl-C does not stop it while it is still in use.
            self._process = subprocess.Popen(
                command,
                cwd=self._folder,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                pass_fds=[lock.fileno()],
                start_new_session=True,
            )
        while not self._is_up():
            if self._process.poll() is not None:
                require_room(self._folder)
                last_line = log.read_text(errors="replace").strip().rpartition("\n")[2]
                raise StoreError(f"Redis did not start: {last_line}\nIts log is {log}.")
            time.sleep(_POLL_SECONDS)

    def _socket_path(self) -> Path:
        """Use the data folder. If that path is too long for a socket, link from it to /tmp."""
        if len(os.fsencode(self._link)) <= _LONGEST_SOCKET_PATH:
            self._link.unlink(missing_ok=True)
            return self._link
        # Running processes know the socket by its path, so a restart keeps that.
        if linked := self._linked_folder():
            with suppress(FileExistsError):
                linked.mkdir(mode=0o700)
        earlier = filter(None, [linked, *sorted(Path("/tmp").glob(f"{self._prefix}*"))])
        folder = next(filter(_is_own_folder, earlier), None)
        self._link.unlink(missing_ok=True)
        self._link.symlink_to(Path(folder or tempfile.mkdtemp("", self._prefix, "/tmp"), "redis"))
        return self._link.resolve()

    @property
    def _prefix(self) -> str:
        return f"treeproof-{hashlib.sha256(os.fsencode(self._folder)).hexdigest()[:12]}-"

    def _linked_folder(self) -> Path | None:
        """Return the folder in /tmp that was made for this data folder, if it is linked."""
        folder = self._link.readlink().parent if self._link.is_symlink() else None
        return folder if folder and folder.name.startswith(self._prefix) else None

    def _remove_link(self) -> None:
        if folder := self._linked_folder():
            with suppress(OSError):
                folder.rmdir()
        if self._link.is_symlink():
            self._link.unlink()

    def _stop(self) -> None:
        """Stop this folder's server, also if it cannot be reached, and wait until it has ended."""
        if self._is_ours():
            with suppress(RedisError), self._client() as redis:
                redis.shutdown()
        elif self._is_running():
            self._terminate_by_pid()
        if self._process:
            self._process.terminate()
            self._process.wait(_STOP_SECONDS)
        deadline = time.monotonic() + _STOP_SECONDS
        while self._is_running():
            if time.monotonic() > deadline:
                raise StoreError(
                    f"A Redis is running on {self._folder}, but cannot be reached by its socket. "
                    "Stop it, or the `treeproof serve` that started it, and try again."
                )
            time.sleep(_POLL_SECONDS)

    def _terminate_by_pid(self) -> None:
        with suppress(OSError, ValueError):
            pid = int(self._pid_file.read_text())
            # If the server runs in another container, its id is that of another process here.
            if pid > 1 and (sys.platform != "linux" or self._folder.samefile(f"/proc/{pid}/cwd")):
                os.kill(pid, signal.SIGTERM)


def _is_own_folder(folder: Path) -> bool:
    return folder.is_dir() and not folder.is_symlink() and folder.stat().st_uid == os.getuid()
