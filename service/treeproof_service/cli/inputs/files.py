"""The files that a command reads and the one that it writes."""

import gzip
import os
import sys
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import IO, NamedTuple, cast

from treeproof.errors import InputError, printable
from treeproof.formats.conll.reader import Upload, naming, read_uploads
from treeproof.formats.conll.sentence import Batch
from treeproof.formats.decoding import CHUNK_BYTES, Text, unpack
from treeproof.formats.folders import files_in
from treeproof.progress import Progress, no_progress
from treeproof_service.cli.terminal import say
from treeproof_service.config import Config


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

    def open(self) -> AbstractContextManager[IO[bytes]]:
        return self.path.open("rb") if self.path else nullcontext(sys.stdin.buffer)


def find_inputs(sources: Sequence[str], config: Config, *, with_penn: bool = False) -> list[Input]:
    """Each source is a file, a folder, - for standard input, or a UD treebank to download."""
    inputs = []
    for source in sources:
        if source == "-":
            inputs.append(Input("<stdin>", None))
        elif source.startswith("ud:"):
            from treeproof_service.cli.inputs.ud import training_files

            inputs += [Input(path.name, path) for path in training_files(source, config)]
        elif Path(source).exists():
            files = files_in(Path(source), with_penn=with_penn)
            inputs += [Input(printable(str(path)), path) for path in files]
        else:
            raise InputError("No such file or folder.", file=source)
    return inputs


def find_file(source: str) -> Input:
    """One file, or - for standard input."""
    if source == "-":
        return Input("<stdin>", None)
    if not Path(source).exists() or Path(source).is_dir():
        raise InputError("No such file.", file=source)
    return Input(printable(source), Path(source))


def read_text(source: Input) -> str:
    """The whole of a small file that is no treebank, in any Unicode encoding."""
    with source.open() as stream, naming(source.name):
        return "".join(Text(unpack(stream)).chunks())


@dataclass(frozen=True)
class Reading:
    """Some inputs, and how they are read."""

    inputs: Sequence[Input]
    config: Config
    encoding: str | None = None
    strict: bool = False

    def uploads(self, progress: Progress = no_progress, stage: str = "reading") -> Iterator[Upload]:
        """Open the inputs in turn. Each must be read before the next is asked for."""
        total, before = sum(source.size for source in self.inputs), 0

        def chunks(stream: IO[bytes]) -> Iterator[bytes]:
            for chunk in unpack(stream):
                yield chunk
                is_known = total and stream.seekable()
                progress(stage, min(1.0, (before + stream.tell()) / total) if is_known else 0.0)

        for source in self.inputs:
            with source.open() as stream:
                yield Upload(chunks(stream), source.name, self.encoding)
            before += source.size

    def batches(self, progress: Progress = no_progress, stage: str = "reading") -> Iterator[Batch]:
        """Report each broken sentence as it is met."""
        for batch in self.preview(progress, stage):
            for problem in batch.problems:
                say(str(problem), "yellow")
            yield batch

    def preview(self, progress: Progress, stage: str) -> Iterator[Batch]:
        """For one more pass over the input, which need not report anything again."""
        for batch in read_uploads(self.uploads(progress, stage), self.config.max_sentence_words):
            if self.strict and batch.problems:
                for problem in batch.problems:
                    say(str(problem), "yellow")
                raise InputError("Refused: --strict allows no broken sentence.", file=batch.file)
            yield batch

    @contextmanager
    def rereadable(self, needed: bool = True) -> Iterator["Reading"]:
        """The same, with whatever comes from a pipe copied to a temporary file.

        Under --strict all is read at once, so that a refusal comes before any output.
        """
        with ExitStack() as stack:
            inputs = list(self.inputs)
            for index, source in enumerate(inputs):
                if (needed or self.strict) and not source.can_be_reread:
                    copy = stack.enter_context(NamedTemporaryFile(prefix="treeproof-"))
                    with source.open() as stream:
                        copy.writelines(iter(partial(stream.read, CHUNK_BYTES), b""))
                    copy.flush()
                    inputs[index] = Input(source.name, Path(copy.name))
            reading = replace(self, inputs=inputs)
            if self.strict:
                deque(reading.preview(no_progress, "reading"), maxlen=0)
            yield reading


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
    draft = target.with_name(f".{target.name[:200]}.{os.getpid()}.part")
    try:
        with gzip.open(draft, "wb") if path.suffix == ".gz" else draft.open("wb") as written:
            yield cast(IO[bytes], written)
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _stat(source: Input) -> os.stat_result:
    return source.path.stat() if source.path else os.fstat(0)
