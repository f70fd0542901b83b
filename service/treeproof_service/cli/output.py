"""Writing a command's result, to standard output or to a file."""

import gzip
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, cast

import click
import msgspec

from treeproof.errors import InputError, printable
from treeproof.json_objects import Json
from treeproof_service.cli.inputs.files import InputFile


@contextmanager
def open_output(path: Path | None, inputs: Sequence[InputFile] = ()) -> Iterator[IO[bytes]]:
    """Open standard output, or a temporary file that replaces `path` once it is complete.

    A `path` that is one of the `inputs` is refused.
    """
    if path is None or str(path) == "-":
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    if path.exists() and not path.is_file():  # It is a device or a named pipe.
        with path.open("wb") as stream:
            yield stream
        return
    if path.exists() and any(os.path.samestat(path.stat(), _stat(source)) for source in inputs):
        raise InputError("The output is also an input. Write to another file.", file=str(path))
    if not path.resolve().parent.is_dir():
        raise InputError("The folder for this output does not exist.", file=str(path))
    target = path.resolve()
    temporary = target.with_name(f".{target.name[:200]}.{os.getpid()}.part")
    try:
        with (
            gzip.open(temporary, "wb") if path.suffix == ".gz" else temporary.open("wb") as written
        ):
            yield cast(IO[bytes], written)
        if target.exists():
            temporary.chmod(target.stat().st_mode)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


def _stat(source: InputFile) -> os.stat_result:
    return source.path.stat() if source.path else os.fstat(0)


def print_result(result: Json, format_: str, as_text: Callable[[Json], Iterable[str]]) -> None:
    if format_ == "json":
        click.echo(msgspec.json.encode(result))
    else:
        click.echo("\n".join(map(printable, as_text(result))))
