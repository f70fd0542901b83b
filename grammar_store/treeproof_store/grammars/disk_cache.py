"""Grammars in a folder of bounded size. Processes that map the same file share its memory.

A grammar is an index file, `KEY.grammar`, and a file `CHECKSUM.part` for each of its parts.
"""

import fcntl
import io
import mmap
import os
import tempfile
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from treeproof.errors import InputError
from treeproof.formats import container
from treeproof.formats.container import Unpacked
from treeproof.grammar.part_files import assemble, split
from treeproof.grammar.version import GrammarVersion

# A temporary file stays behind if its writer is killed, so it is evicted like the others.
_SUFFIXES = _INDEX, _PART, _TEMPORARY = ".grammar", ".part", ".tmp"
# What opening a file that is missing, empty or damaged raises.
_UNREADABLE = InputError, OSError, ValueError


class Download(NamedTuple):
    """A file whose bytes are read as its chunks are asked for."""

    size: int
    chunks: Iterable[bytes]

    def unpack(self) -> Unpacked:
        # One large block of memory goes back to the system when freed. Many small ones would not.
        data = io.BytesIO()
        data.writelines(self.chunks)
        return container.unpack(data.getvalue())


class DiskCache:
    """This holds only copies. If the folder cannot be used, everything works, but more slowly."""

    def __init__(self, folder: Path, most_bytes: int) -> None:
        self.folder = folder
        self.most_bytes = most_bytes

    def open(self, key: str) -> GrammarVersion | None:
        """Return None unless all of the grammar's files are here, and are sound."""
        try:
            index = _map(self._path(key, _INDEX))
            return assemble(index, lambda checksum: _map(self._path(checksum, _PART)))
        except _UNREADABLE:
            return None

    def open_or_fetch(self, key: str, fetch: Callable[[str], Download]) -> GrammarVersion:
        """Fetch only the files that are missing. `fetch` is given the key, or a part's checksum."""
        if grammar := self.open(key):
            return grammar
        own_files: set[Path] = set()

        def open_file(name: str, suffix: str) -> Unpacked:
            own_files.add(path := self._path(name, suffix))
            with suppress(*_UNREADABLE):
                return _map(path)
            with suppress(OSError):
                size, chunks = fetch(name)
                self._make_room(size, own_files)
                self.write(path, chunks)
                return _map(path)
            return fetch(name).unpack()

        with self._locked():
            return assemble(open_file(key, _INDEX), lambda checksum: open_file(checksum, _PART))

    def put(self, key: str, grammar: GrammarVersion) -> None:
        index, parts = split(grammar)
        files = {self._path(part.checksum, _PART): part for part in parts}
        files[self._path(key, _INDEX)] = index
        with self._locked(), suppress(OSError):
            self._make_room(sum(file.size for file in files.values()) - _size_of(files), files)
            for path, file in files.items():
                try:
                    _map(path)  # A sound file stays, so that all processes map the same one.
                except _UNREADABLE:
                    self.write(path, file.pieces)

    def write(self, path: Path, chunks: Iterable[bytes | memoryview]) -> None:
        """Write a file whole or not at all, since other processes may be reading it."""
        handle, temporary = tempfile.mkstemp(dir=self.folder, suffix=_TEMPORARY)
        try:
            with os.fdopen(handle, "wb") as file:
                file.writelines(chunks)
            Path(temporary).replace(path)
        finally:
            Path(temporary).unlink(missing_ok=True)

    @contextmanager
    def _locked(self) -> Iterator[None]:
        """Lock while fetching. Otherwise processes that fetch at once would each map a copy."""
        with ExitStack() as stack:
            with suppress(OSError):
                self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                stack.callback(os.close, folder := os.open(self.folder, os.O_RDONLY))
                fcntl.flock(folder, fcntl.LOCK_EX)
            yield

    def _make_room(self, size: int, needed: Collection[Path]) -> None:
        """Remove the files that were opened longest ago. A process that has mapped one keeps it."""
        others = {f for f in self.folder.iterdir() if f.suffix in _SUFFIXES} - {*needed}
        size += _size_of(needed)
        for file, status in sorted(_statuses(others).items(), key=lambda each: -each[1].st_mtime):
            size += status.st_size
            if size > self.most_bytes:
                file.unlink(missing_ok=True)

    def _path(self, name: str, suffix: str) -> Path:
        return self.folder / f"{name}{suffix}"


def _map(path: Path) -> Unpacked:
    with path.open("rb") as file:
        unpacked = container.unpack(mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ))
    with suppress(OSError):
        os.utime(path)  # This marks it as recently used.
    return unpacked


def _size_of(paths: Iterable[Path]) -> int:
    return sum(status.st_size for status in _statuses(paths).values())


def _statuses(paths: Iterable[Path]) -> dict[Path, os.stat_result]:
    """Leave out files that are missing. Another process may just have renamed a temporary one."""
    statuses = {}
    for path in paths:
        with suppress(FileNotFoundError):
            statuses[path] = path.stat()
    return statuses
