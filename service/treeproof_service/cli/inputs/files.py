"""Finding the files that a command line names."""

import sys
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import IO, NamedTuple

from treeproof.errors import InputError, printable
from treeproof.formats.conll.reader import errors_in_file
from treeproof.formats.decoding import Text, unpack
from treeproof.formats.folders import files_in
from treeproof_service.cli.inputs import archives
from treeproof_service.cli.terminal import say
from treeproof_service.config import Config


class InputFile(NamedTuple):
    name: str
    # None for standard input.
    path: Path | None
    # If the file is in an archive, `path` is that of a temporary copy.
    archive: Path | None = None

    @property
    def size(self) -> int:
        """The size in bytes, or 0 if it is unknown, as it is for a pipe."""
        return self.path.stat().st_size if self.path else 0

    @property
    def can_be_reread(self) -> bool:
        return bool(self.path and self.path.is_file())

    def open(self) -> AbstractContextManager[IO[bytes]]:
        return self.path.open("rb") if self.path else nullcontext(sys.stdin.buffer)


def find_inputs(
    sources: Sequence[str], config: Config, *, with_penn: bool = False, strict: bool = False
) -> list[InputFile]:
    """Each source is a file, a folder, an archive, - for standard input, or a UD treebank."""
    inputs = []
    for source in sources:
        if source == "-":
            inputs.append(InputFile("<stdin>", None))
        elif source.startswith("ud:"):
            from treeproof_service.cli.inputs.ud import training_files

            inputs += [InputFile(path.name, path) for path in training_files(source, config)]
        elif archives.is_archive_file(Path(source)):
            members = archives.unpacked(Path(source), config)
            inputs += [InputFile(name, copy, Path(source)) for name, copy in members]
        elif Path(source).exists():
            files, problems = files_in(Path(source), with_penn=with_penn)
            for problem in problems:
                say(str(problem), "yellow")
            if problems and strict:
                raise InputError("Refused: --strict allows nothing to be left out.", file=source)
            inputs += [InputFile(printable(str(path)), path) for path in files]
        else:
            raise InputError("No such file or folder.", file=source)
    return inputs


def find_file(source: str) -> InputFile:
    """The source must be one file, or - for standard input."""
    if source == "-":
        return InputFile("<stdin>", None)
    if not Path(source).exists() or Path(source).is_dir():
        raise InputError("No such file.", file=source)
    return InputFile(printable(source), Path(source))


def read_text(source: InputFile) -> str:
    """Read a small file, such as a baseline, whole. It may be in any Unicode encoding."""
    with source.open() as stream, errors_in_file(source.name):
        return "".join(Text(unpack(stream)).chunks())
