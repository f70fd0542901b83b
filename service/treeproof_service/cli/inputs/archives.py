"""Unpacking the archives that a command line names."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from treeproof.errors import LimitError, printable
from treeproof.formats.archives import is_archive, uploads_in
from treeproof.formats.conll.reader import Upload, errors_in_file
from treeproof.formats.decoding import unpack
from treeproof_service.config import Config, variable


def is_archive_file(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as stream, errors_in_file(printable(str(path))):
        return is_archive(next(unpack(stream), b""))


def unpacked(archive: Path, config: Config) -> Iterator[tuple[str, Path]]:
    """Yield each treebank file's name, and a copy of it that lasts as long as the command."""
    folder = click.get_current_context().with_resource(TemporaryDirectory(prefix="treeproof-"))
    name, sizes = printable(str(archive)), Counter[str]()

    def counted(chunks: Iterable[bytes], stage: str) -> Iterator[bytes]:
        for chunk in chunks:
            sizes[stage] += len(chunk)
            if sizes[stage] > config.max_job_bytes:
                raise LimitError(
                    f"Unpacked, it is past the limit of {config.max_job_bytes:,} bytes. Unpack it "
                    f"yourself, or raise {variable('max_job_bytes')}.",
                    file=name,
                )
            yield chunk

    with archive.open("rb") as stream:
        whole = Upload(counted(unpack(stream), "archive"), name)
        for number, member in enumerate(uploads_in(whole)):
            with (copy := Path(folder, str(number))).open("wb") as file:
                file.writelines(counted(member.chunks, "members"))
            yield str(member.file), copy
