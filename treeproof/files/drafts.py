"""Replacing users' files: the new text goes into a hidden draft, which then takes their place."""

import filecmp
import hashlib
import io
import os
import re
import secrets
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from treeproof.errors import InputError, Remark

# A name holds a hash of the target's, so that it is short however long that one is. A draft is
# renamed from "part" to "whole" before it is copied into a file that cannot be renamed over.
_NAME = re.compile(r"\.treeproof-(?P<file>\w{12})-(?P<pid>[0-9]{1,8})-(?P<run>\w+)\.(part|whole)")
# In containers, each run may have the same process id.
_RUN = secrets.token_hex(4)


class Draft:
    def __init__(self, target: Path) -> None:
        """`target` must not be a symbolic link."""
        self._target = target
        self._path = target.with_name(f".treeproof-{_key(target)}-{os.getpid()}-{_RUN}.part")
        # By its bits too, since the superuser may write to any file.
        if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
            raise InputError("The file is read-only, so nothing was changed.", file=str(target))

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        # A new file gets the usual permissions. An old one may be private.
        mode = 0o600 if self._target.exists() else 0o666
        try:
            with _blaming(self._target):
                descriptor = os.open(self._path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode)
        except FileExistsError:
            raise InputError("Two outputs have this name.", file=str(self._target)) from None
        with open_descriptor(descriptor, self._target) as stream:
            yield stream
            stream.flush()
            with _blaming(self._target):
                os.fsync(descriptor)

    def install(self) -> None:
        """Give the target the draft's text. It keeps its owner, permissions and other names."""
        with _blaming(self._target):
            if not self._target.exists() or self._take_on_attributes():
                self._path.replace(self._target)
            else:
                self._copy_into_target()

    def discard(self) -> None:
        self._path.unlink(missing_ok=True)

    def _take_on_attributes(self) -> bool:
        """Return False if the draft cannot become all that the target is."""
        target = self._target.stat()
        # A file that is mounted by itself, as into a container, cannot be renamed over.
        if target.st_nlink > 1 or target.st_dev != self._path.stat().st_dev:
            return False
        try:
            os.chown(self._path, target.st_uid, target.st_gid)
            shutil.copystat(self._target, self._path)
        except OSError:
            return False
        os.utime(self._path)
        return True

    def _copy_into_target(self) -> None:
        with self._target.open("r+b") as file:
            whole = self._path.replace(self._path.with_suffix(".whole"))
            with whole.open("rb") as draft:
                shutil.copyfileobj(draft, file)
            file.truncate()
            file.flush()
            os.fsync(file.fileno())
        whole.unlink()


def remove_stale_drafts(targets: Collection[Path], consequence: str) -> list[Remark]:
    """Clean up after a run that was killed while it wrote these files. Return a warning if so."""
    by_key, stale = {(target.parent, _key(target)): target for target in targets}, []
    for folder in {target.parent for target in targets}:
        for draft in folder.glob(".treeproof-*"):
            found = _NAME.fullmatch(draft.name)
            if found and (folder, found["file"]) in by_key and not _is_in_use(found):
                stale.append((draft, by_key[folder, found["file"]]))
    for draft, target in stale:
        if draft.suffix == ".whole" and target.exists() and not filecmp.cmp(draft, target, False):
            raise InputError(
                "An earlier run stopped while it rewrote this file, which may be incomplete. Its "
                f"whole new text is in {draft}. Copy that over the file, or delete it.",
                file=str(target),
            )
    for draft, _ in stale:
        with suppress(FileNotFoundError, PermissionError):
            draft.unlink()
    if not stale:
        return []
    message = f"An earlier run was killed, and the drafts that it left were removed. {consequence}"
    return [Remark(message, file=str(min(target for _, target in stale)), code="stale_draft")]


def open_descriptor(descriptor: int, name: Path) -> IO[bytes]:
    """Return a stream whose errors, such as that of a full disk, name the user's file."""

    class File(io.FileIO):
        def write(self, data: Any, /) -> int:
            with _blaming(name):
                return super().write(data)

    return io.BufferedWriter(File(descriptor, "w"), 1 << 16)


@contextmanager
def _blaming(file: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        error.filename = str(file)
        raise


def _key(target: Path) -> str:
    return hashlib.sha256(os.fsencode(target.name)).hexdigest()[:12]


def _is_in_use(name: re.Match[str]) -> bool:
    if int(name["pid"]) == os.getpid():
        return name["run"] == _RUN
    try:
        os.kill(int(name["pid"]), 0)  # This sends nothing, and only asks whether it exists.
    except ProcessLookupError:
        return False
    except PermissionError:
        pass
    return True
