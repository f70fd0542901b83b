"""Talking to the user on stderr: messages, and progress bars if it is a terminal."""

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import IO, Any

import click

from treeproof.errors import InputError, Remark, printable
from treeproof.grammar.results import Provenance
from treeproof.json_objects import Json
from treeproof.methods.encoder.report import Announcer
from treeproof.progress import COMPILING, WAITING_FOR_REDIS, Progress, TimeLeft, in_words


def has_colour(stream: IO[Any]) -> bool:
    if os.environ.get("NO_COLOR"):
        return False
    return bool(os.environ.get("FORCE_COLOR")) or stream.isatty()


def say(message: str, colour: str | None = None, *, lines: bool = False) -> None:
    """Print a message that may hold users' text. Its line breaks are kept only with `lines`."""
    text = "\n".join(map(printable, message.split("\n"))) if lines else printable(message)
    if colour and has_colour(sys.stderr):
        text = click.style(text, colour)
    # rich replaces sys.stderr to print above its progress bar, and click.echo would bypass that.
    print(text, file=sys.stderr, flush=True)


def warn(warning: Remark) -> None:
    say(str(replace(warning, message=f"Warning: {warning.message}")), "yellow")


def report_warnings(warnings: Iterable[Remark], provenance: Provenance | None = None) -> None:
    """Print the warnings at the end of a command, and a note if its scores were uncalibrated."""
    for warning in warnings:
        warn(warning)
    if provenance and provenance.calibrated is False:
        say("The probabilities are uncalibrated: `treeproof calibrate` fits them to your parser.")


def report_remarks(problems: Sequence[Json], warnings: Iterable[Json], strict: bool) -> None:
    """Print the problems and warnings in an operation's JSON. If `strict`, a problem raises."""
    for problem in problems:
        say(str(Remark.from_json(problem)), "yellow")
    if strict and problems:
        raise InputError("Refused: --strict allows no broken sentence.")
    for warning in warnings:
        warn(Remark.from_json(warning))


@contextmanager
def progress_bar(*, shown: bool = True) -> Iterator[Progress]:
    announce_training, last_stage = Announcer(say), ""

    def announce(stage: str, done: float) -> None:
        """Say what a user needs to know, even where there is no bar."""
        nonlocal last_stage
        announce_training(stage, done)
        if stage == WAITING_FOR_REDIS != last_stage:
            say("Redis cannot be reached. Waiting for it to come back.", "yellow")
        if stage == COMPILING != last_stage:
            say("Compiling treeproof for this machine. Only the first run has to wait for this.")
        last_stage = stage

    if not (shown and sys.stderr.isatty()):
        yield announce
        return
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.SpinnerColumn(),
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.fields[left]}"),
        console=Console(stderr=True, soft_wrap=True),
        transient=True,
        redirect_stdout=False,
    )
    task, time_left = bar.add_task("starting", total=1, left=""), TimeLeft()

    def show(stage: str, done: float) -> None:
        announce(stage, done)
        seconds = time_left.seconds(stage, done)
        left = f"{in_words(seconds)} left" if seconds else ""
        # Once a task is complete, rich stops its clock and spinner, even if another stage follows.
        bar.update(task, description=stage, completed=min(done, 0.999), left=left)

    with bar:
        yield show
