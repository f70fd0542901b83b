"""Talking to the user on stderr: remarks, and progress bars where it is a terminal."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any

import click
import msgspec

from treeproof.errors import InputError, Remark, printable
from treeproof.grammar.results import Provenance
from treeproof.json_objects import Json
from treeproof.progress import Progress, no_progress


def has_colour(stream: IO[Any]) -> bool:
    if os.environ.get("NO_COLOR"):
        return False
    return bool(os.environ.get("FORCE_COLOR")) or stream.isatty()


def say(message: str, colour: str | None = None, *, lines: bool = False) -> None:
    """Print a message that may hold users' text. Its line breaks are kept only with `lines`."""
    text = "\n".join(map(printable, message.split("\n"))) if lines else printable(message)
    if colour and has_colour(sys.stderr):
        text = click.style(text, colour)
    # Not click.echo: while a progress bar shows, sys.stderr prints above it.
    print(text, file=sys.stderr, flush=True)


def warn(warning: Remark) -> None:
    say(str(Remark(f"Warning: {warning.message}", warning.line, warning.file)), "yellow")


def report(warnings: Iterable[Remark], provenance: Provenance | None = None) -> None:
    """What a command has to say at its end."""
    for warning in warnings:
        warn(warning)
    if provenance and provenance.calibrated is False:
        say("The probabilities are uncalibrated: `treeproof calibrate` fits them to your parser.")


def report_remarks(problems: Sequence[Json], warnings: Iterable[Json], strict: bool) -> None:
    """Those in an operation's JSON."""
    for problem in problems:
        say(str(Remark(**problem)), "yellow")
    if strict and problems:
        raise InputError("Refused: --strict allows no broken sentence.")
    for warning in warnings:
        warn(Remark(**warning))


def print_result(result: Json, format_: str, as_text: Callable[[Json], Iterable[str]]) -> None:
    if format_ == "json":
        click.echo(msgspec.json.encode(result))
    else:
        click.echo("\n".join(map(printable, as_text(result))))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def table(rows: Sequence[Sequence[str]], left: int = 1) -> Iterator[str]:
    """Align columns: the first `left` of them to the left, and the others to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = enumerate(zip(row, widths, strict=True))
        yield "  ".join(c.ljust(w) if n < left else c.rjust(w) for n, (c, w) in cells).rstrip()


@contextmanager
def progress_bar(*, shown: bool = True) -> Iterator[Progress]:
    if not (shown and sys.stderr.isatty()):
        yield no_progress
        return
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.SpinnerColumn(),
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True, soft_wrap=True),
        transient=True,
        redirect_stdout=False,
    )
    task = bar.add_task("starting", total=1)
    with bar:
        # At the total, rich would stop the clock and the spinner for all later stages.
        yield lambda stage, done: bar.update(task, description=stage, completed=min(done, 0.999))
