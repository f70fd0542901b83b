"""The files that a command reads and the one that it writes."""

import gzip
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import IO, NamedTuple, cast

from service.cli.terminal import say
from service.config import Config
from treeproof.errors import InputError, printable
from treeproof.formats.decoding import unpack
from treeproof.formats.folders import files_in
from treeproof.formats.reader import Upload, read
from treeproof.formats.sentence import Batch


class Input(NamedTuple):
    name: str
    # None for standard input.
    path: Path | None

    @property
    def size(self) -> int:
        """Zero where it is not known, as for a pipe."""
        return self.path.stat().st_size if self.path else 0

    @property
    def can_be_reread(self) -> bool:
        return bool(self.path and self.path.is_file())


def find_inputs(sources: Sequence[str], config: Config) -> list[Input]:
    """Each source is a file, a folder, - for standard input, or a UD treebank to download."""
    inputs = []
    for source in sources:
        if source == "-":
            inputs.append(Input("<stdin>", None))
        elif source.startswith("ud:"):
            from service.cli.ud import training_files

            inputs += [Input(path.name, path) for path in training_files(source, config)]
        elif Path(source).exists():
            inputs += [Input(printable(str(path)), path) for path in files_in(Path(source))]
        else:
            raise InputError("No such file or folder.", file=source)
    return inputs


def uploads(
    inputs: Sequence[Input], encoding: str | None, progress: Callable[[float], None]
) -> Iterator[Upload]:
    """Open the inputs in turn. Each must be read before the next is asked for."""
    total, before = sum(source.size for source in inputs), 0

    def chunks(stream: IO[bytes]) -> Iterator[bytes]:
        for chunk in unpack(stream):
            yield chunk
            if total and stream.seekable():
                progress(min(1.0, (before + stream.tell()) / total))

    for source in inputs:
        with source.path.open("rb") if source.path else nullcontext(sys.stdin.buffer) as stream:
            yield Upload(chunks(stream), source.name, encoding)
        before += source.size


def read_inputs(
    inputs: Sequence[Input],
    encoding: str | None,
    config: Config,
    progress: Callable[[float], None] = lambda done: None,
    *,
    strict: bool = False,
) -> Iterator[Batch]:
    """Read the inputs, and report each broken sentence as it is met."""
    for upload in uploads(inputs, encoding, progress):
        for batch in read(*upload, config.max_sentence_words):
            for problem in batch.problems:
                say(str(problem), "yellow")
            if strict and batch.problems:
                raise InputError("Refused: --strict allows no broken sentence.", file=batch.file)
            yield batch


@contextmanager
def open_output(path: Path | None, inputs: Sequence[Input] = ()) -> Iterator[IO[bytes]]:
    """Standard output, or a file that takes the place of an old one only once it is whole."""
    if path is None or str(path) == "-":
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    if path.exists() and not path.is_file():  # a device or a named pipe
        with path.open("wb") as stream:
            yield stream
        return
    if path.exists() and any(os.path.samestat(path.stat(), _stat(source)) for source in inputs):
        raise InputError("The output is also an input. Write to another file.", file=str(path))
    if not path.resolve().parent.is_dir():
        raise InputError("The folder for this output does not exist.", file=str(path))
    target = path.resolve()
    partial = target.with_name(f".{target.name[:200]}.{os.getpid()}.part")
    try:
        with gzip.open(partial, "wb") if path.suffix == ".gz" else partial.open("wb") as written:
            yield cast(IO[bytes], written)
        if target.exists():
            partial.chmod(target.stat().st_mode)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def _stat(source: Input) -> os.stat_result:
    return source.path.stat() if source.path else os.fstat(0)
