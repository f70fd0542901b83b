"""Writing a command's result, to standard output or to a file."""

import gzip
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, cast

import click
import msgspec

from treeproof.errors import InputError, printable
from treeproof.files.drafts import Draft, open_descriptor, remove_stale_drafts
from treeproof.files.signals import uninterrupted
from treeproof.json_objects import Json
from treeproof_service.cli.inputs.files import InputFile
from treeproof_service.cli.terminal import report_warnings

_DESCRIPTORS = re.compile(r"/dev/fd|/proc/[0-9]+(/task/[0-9]+)?/fd").fullmatch
_MOST_LINKS = 40


@contextmanager
def open_output(path: Path | None, inputs: Sequence[InputFile] = ()) -> Iterator[IO[bytes]]:
    """Open standard output, or a draft that replaces `path` once it is complete.

    A `path` that is one of the `inputs` is refused.
    """
    if path is None or str(path) == "-":
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    if path.is_file() and any(os.path.samestat(path.stat(), _stat(source)) for source in inputs):
        raise InputError("The output is also an input. Write to another file.", file=str(path))
    if (descriptor := _descriptor_behind(path)) is not None:
        if not path.exists():
            raise InputError("No such stream is open.", file=str(path))
        opened = open_descriptor(os.dup(descriptor), path)
    elif path.exists() and not path.is_file():  # It is a device or a named pipe.
        opened = open_descriptor(os.open(path, os.O_WRONLY), path)
    else:
        with _replacing(path) as stream:
            yield stream
        return
    with opened:
        yield opened


@contextmanager
def _replacing(path: Path) -> Iterator[IO[bytes]]:
    target = path.resolve()
    if not target.parent.is_dir():
        raise InputError("The folder for this output does not exist.", file=str(path))
    draft = Draft(target)
    report_warnings(remove_stale_drafts([target], "It had not written this file."))
    try:
        with draft.open() as file:
            if path.suffix == ".gz":
                with gzip.GzipFile(path.name, "wb", fileobj=file) as packed:
                    yield cast(IO[bytes], packed)
            else:
                yield file
        with uninterrupted():
            draft.install()
    finally:
        draft.discard()


def _descriptor_behind(path: Path) -> int | None:
    """A name such as /dev/stdout stands for an open stream, and not for the file behind it."""
    for _ in range(_MOST_LINKS):
        if path.name.isdecimal() and _DESCRIPTORS(str(path.parent.resolve())):
            return int(path.name)
        if not path.is_symlink():
            return None
        path = path.parent / path.readlink()
    raise InputError("This link leads in a circle.", file=str(path))


def _stat(source: InputFile) -> os.stat_result:
    path = source.archive or source.path
    return path.stat() if path else os.fstat(0)


def print_result(result: Json, format_: str, as_text: Callable[[Json], Iterable[str]]) -> None:
    if format_ == "json":
        click.echo(msgspec.json.encode(result))
    else:
        click.echo("\n".join(map(printable, as_text(result))))
