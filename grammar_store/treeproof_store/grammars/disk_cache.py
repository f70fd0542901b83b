"""Packed grammars in a folder, bounded in size. Processes that open one share its memory."""

import fcntl
import mmap
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from treeproof.errors import InputError
from treeproof.grammar.version import GrammarVersion


class DiskCache:
    """Only ever a copy: where the folder cannot be read or written, all works but more slowly."""

    def __init__(self, folder: Path, most_bytes: int) -> None:
        self.folder = folder
        self.most_bytes = most_bytes

    def open(self, key: str) -> GrammarVersion | None:
        try:
            with self._path(key).open("rb") as file:
                grammar = GrammarVersion.unpack(mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ))
        except (InputError, OSError, ValueError):
            return None
        with suppress(OSError):
            self._path(key).touch()
        return grammar

    def open_or_fetch(self, key: str, fetch: Callable[[], bytes]) -> GrammarVersion:
        if grammar := self.open(key):
            return grammar
        with self._alone():
            if grammar := self.open(key):
                return grammar
            self.put(key, data := fetch())
        return self.open(key) or GrammarVersion.unpack(data)

    @contextmanager
    def _alone(self) -> Iterator[None]:
        """Processes that put one grammar at once would each map a file of their own."""
        with ExitStack() as stack:
            with suppress(OSError):
                self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                stack.callback(os.close, folder := os.open(self.folder, os.O_RDONLY))
                fcntl.flock(folder, fcntl.LOCK_EX)
            yield

    def put(self, key: str, data: bytes) -> None:
        with suppress(OSError):
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._make_room(len(data))
            self.write(self._path(key), data)

    def write(self, path: Path, data: bytes) -> None:
        """Whole or not at all, as other processes may be reading."""
        handle, temporary = tempfile.mkstemp(dir=self.folder, suffix=".part")
        try:
            with os.fdopen(handle, "wb") as file:
                file.write(data)
            Path(temporary).replace(path)
        finally:
            Path(temporary).unlink(missing_ok=True)

    def _make_room(self, size: int) -> None:
        """Remove the least recently opened. Processes that have one mapped keep it."""
        files = sorted(self.folder.glob("*.grammar"), key=lambda file: -file.stat().st_mtime)
        for file in files:
            size += file.stat().st_size
            if size > self.most_bytes:
                file.unlink(missing_ok=True)

    def _path(self, key: str) -> Path:
        return self.folder / f"{key}.grammar"
