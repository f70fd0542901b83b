"""Reading a zip or tar archive like a folder. Nothing in it is ever written to a path it names."""

import re
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from itertools import chain
from pathlib import PurePosixPath
from tempfile import TemporaryFile
from typing import IO

from treeproof.errors import InputError, LimitError, printable
from treeproof.formats.conll.reader import Upload, errors_in_file
from treeproof.formats.decoding import TAR, unpack
from treeproof.formats.folders import is_conll, is_penn

_IS_ZIP = re.compile(b"PK(\x03\x04|\x05\x06)").match
# This is far more files than any treebank has.
MOST_FILES = 20_000
_DAMAGE = (
    *(EOFError, KeyError, NotImplementedError, OSError, OverflowError, RecursionError),
    *(ValueError, struct.error, tarfile.TarError, zipfile.BadZipFile, zlib.error),
)

# Stores the chunks in a file that can be read in any order.
Spool = Callable[[Iterable[bytes]], AbstractContextManager[IO[bytes]]]
_Members = list[tuple[str, Callable[[], IO[bytes] | None]]]


def is_archive(start: bytes) -> bool:
    """`start` is the first chunk of a file, after any decompression."""
    return bool(_IS_ZIP(start) or TAR.match(start))


@contextmanager
def _in_a_temporary_file(chunks: Iterable[bytes]) -> Iterator[IO[bytes]]:
    with TemporaryFile() as file:
        file.writelines(chunks)
        yield file


def uploads_in(upload: Upload, spool: Spool = _in_a_temporary_file) -> Iterator[Upload]:
    """Yield the treebank files of an archive in the order of their names, or else the upload.

    The caller must read each one before it asks for the next.
    """
    chunks = iter(upload.chunks)
    with errors_in_file(upload.file):
        start = next(chunks, b"")
        if not is_archive(start):
            yield upload._replace(chunks=chain([start], chunks))
            return
        with spool(chain([start], chunks)) as file:
            with _noticing_damage():
                file.seek(0)
                members = _of_zip(file) if _IS_ZIP(start) else _of_tar(file)
            for name, open_member in _treebank_files(members):
                path = printable(f"{upload.file}/{name}" if upload.file else name)
                yield Upload(_content(open_member, path), path, upload.encoding)


def _of_zip(file: IO[bytes]) -> _Members:
    archive = zipfile.ZipFile(file)

    def open_member(member: zipfile.ZipInfo) -> IO[bytes]:
        # `zipfile` would unpack the other methods with no limit on memory.
        if member.flag_bits & 1 or member.compress_type > zipfile.ZIP_DEFLATED:
            raise InputError("It is encrypted, or not packed with Deflate. Unpack the archive.")
        return archive.open(member)

    files = (member for member in archive.infolist() if not member.is_dir())
    return [(each.filename.replace("\\", "/"), partial(open_member, each)) for each in files]


def _of_tar(file: IO[bytes]) -> _Members:
    archive = tarfile.open(fileobj=file, mode="r:")  # noqa: SIM115
    members = archive.getmembers()
    # `tarfile` takes a damaged or missing header for the end. The real end is a block of zeros.
    file.seek(archive.offset)
    if file.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
        raise EOFError("it has no end mark")
    return [(each.name, partial(archive.extractfile, each)) for each in members if not each.isdir()]


def _treebank_files(members: _Members) -> _Members:
    """Dependency trees are preferred to Penn trees, since no command reads both at once."""
    paths = [(PurePosixPath(name.lstrip("/")), open_member) for name, open_member in members]
    shown = [
        (str(path), open_member)
        for path, open_member in sorted(paths, key=lambda member: member[0])
        if not any(part.startswith(".") and part != ".." for part in path.parts)
    ]
    found = [each for each in shown if is_conll(each[0])] or [e for e in shown if is_penn(e[0])]
    if not found:
        raise InputError(
            "This is a zip or tar archive with no .conllu, .conll or .mrg file in it. "
            "If it is a workbook, save it as tab-separated text."
        )
    if len(found) > MOST_FILES:
        raise LimitError(f"The archive is past the limit of {MOST_FILES:,} files.")
    return found


def _content(open_member: Callable[[], IO[bytes] | None], name: str) -> Iterator[bytes]:
    with errors_in_file(name), _noticing_damage():
        if not (stream := open_member()):
            raise InputError("It is not a plain file.")
        with stream:
            yield from unpack(stream)


@contextmanager
def _noticing_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        cause = printable(str(error))
        raise InputError(
            f"The archive is damaged or cut short ({cause}). Make it again."
        ) from error
