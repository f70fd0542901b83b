"""`treeproof job`"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial, wraps
from pathlib import Path
from typing import Any

import click

from treeproof.errors import InputError, counted
from treeproof.json_objects import Json
from treeproof.methods.options import ALTERNATIVES, WITH_PROBABILITIES, Options
from treeproof.progress import Progress
from treeproof_service.backend.factory import open_backend
from treeproof_service.backend.location import Location
from treeproof_service.backend.polling import (
    may_go_on,
    require_finished,
    wait_for_end,
    wait_or_cancel,
)
from treeproof_service.backend.protocol import JobOperations
from treeproof_service.cli import options
from treeproof_service.cli.inputs.corpus import FileCorpus
from treeproof_service.cli.output import open_output, print_result
from treeproof_service.cli.render import job_text
from treeproof_service.cli.terminal import progress_bar, report_remarks, say
from treeproof_service.config import Config
from treeproof_store.errors import StoreError

_FORMATS = "ndjson", "json", "conllu"
_text_or_json = options.formats("text", "json")
_detach = click.option("--detach", is_flag=True, help="Print the job's id, and do not wait for it.")


def _with_jobs(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options that say where the jobs are, and pass them as `jobs`."""

    @options.location
    @options.queue
    @wraps(command)
    def with_jobs(location: Location, queue: str | None, **others: Any) -> None:
        with open_backend(location, Config.from_environment(), queue_url=queue) as backend:
            command(jobs=backend.jobs, **others)

    return with_jobs


@click.group()
def job() -> None:
    """Score or parse a corpus on the workers, and list or cancel jobs."""


@job.command("list")
@click.option("--state", type=click.Choice("queued running finished failed cancelled".split()))
@click.option("--limit", type=click.IntRange(1, 1000), default=100, show_default=True)
@_text_or_json
@_with_jobs
def list_(jobs: JobOperations, state: str | None, limit: int, format_: str) -> None:
    """List the jobs of the last week, the newest first."""
    print_result(jobs.list(state, limit), format_, job_text.listing)


@job.command()
@click.argument("id")
@_text_or_json
@_with_jobs
def show(jobs: JobOperations, id: str, format_: str) -> None:
    """Say how a job stands."""
    print_result(jobs.get(id), format_, job_text.state)


@job.command()
@click.argument("id")
@_text_or_json
@_with_jobs
def cancel(jobs: JobOperations, id: str, format_: str) -> None:
    """Stop a job, or delete the result of one that has finished."""
    print_result(jobs.cancel(id), format_, job_text.cancelled)


@job.command()
@click.argument("id")
@options.output
@_with_jobs
def result(jobs: JobOperations, id: str, output: Path | None) -> None:
    """Wait for a job, and write its whole result. Ctrl-C leaves the job running."""
    with open_output(output) as stream:
        with progress_bar() as progress:
            try:
                require_finished(wait_for_end(jobs, _checked(jobs, jobs.get(id)), progress))
            except (KeyboardInterrupt, SystemExit) as stop:
                stop.add_note(may_go_on(id))
                raise
        stream.writelines(jobs.download(id))


@job.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--grammar", "name", metavar="NAME[@VERSION]", required=True)
@click.option("--profile", metavar="NAME", help="One from `calibrate`.")
@options.second_opinion
@options.method
@options.formula
@options.revisions
@click.option("--alternatives", type=click.IntRange(0, ALTERNATIVES[-1]), default=0, metavar="N")
@click.option("--reasons", is_flag=True, help="Give reasons and examples.")
@click.option("--groups/--no-groups", default=True, help="In JSON, name consistency groups.")
@_detach
@options.formats(*_FORMATS)
@options.output
@options.encoding
@_with_jobs
def score(
    jobs: JobOperations,
    files: Sequence[str],
    name: str,
    second_opinions: Sequence[str],
    detach: bool,
    format_: str,
    output: Path | None,
    encoding: str | None,
    **scoring: Any,
) -> None:
    """Score a large corpus on all workers. The result is that of `treeproof check`."""
    config, format_ = Config.from_environment(), options.format_for(output, format_, _FORMATS)
    wanted = Options.choose(**scoring)
    corpus = FileCorpus.find(files, config, encoding, second_opinions=second_opinions)
    if any(len(other.inputs) > 1 for other in corpus.second_opinions):
        raise click.UsageError("A job takes each second opinion as one file, and not as a folder.")

    def submit(progress: Progress) -> Json:
        grammar = options.name_and_version(name)
        return jobs.submit_scoring(*grammar, corpus, wanted, format_, progress)

    if summary := _run(jobs, submit, corpus, detach, output):
        say(job_text.scored(summary))


@job.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--grammar", "name", metavar="NAME[@VERSION]", required=True)
@click.option("--method", type=click.Choice(WITH_PROBABILITIES))
@_detach
@options.formats("conllu", "json")
@options.output
@options.encoding
@_with_jobs
def parse(
    jobs: JobOperations,
    files: Sequence[str],
    name: str,
    method: str | None,
    detach: bool,
    format_: str,
    output: Path | None,
    encoding: str | None,
) -> None:
    """Parse a large corpus on a worker. The result is that of `treeproof parse`."""
    corpus = FileCorpus.find(files, Config.from_environment(), encoding)
    submit = partial(jobs.submit_parsing, *options.name_and_version(name), corpus, method, format_)
    if summary := _run(jobs, submit, corpus, detach, output):
        say(f"Attached {summary['attached']:,} of {counted(summary['words'], 'word')}.")


def _run(
    jobs: JobOperations,
    submit: Callable[[Progress], Json],
    corpus: FileCorpus,
    detach: bool,
    output: Path | None,
) -> Json | None:
    """Write a job's result and return its summary or, with `detach`, print only its id."""
    if detach and output:
        raise click.UsageError("--detach writes no result. Fetch it with `treeproof job result`.")
    if detach:
        with progress_bar() as progress:
            id = submit(progress)["id"]
        click.echo(id)
        return None
    with open_output(output, corpus.all_inputs) as stream:
        with progress_bar() as progress:
            ended = wait_or_cancel(jobs, _checked(jobs, submit(progress)), progress)
        id, summary = ended["id"], require_finished(ended)["result"]
        stream.writelines(jobs.download(id))
    # This deletes the result from Redis. If that fails, it will expire there.
    with suppress(InputError, StoreError):
        jobs.cancel(id)
    report_remarks(summary["problems"], summary["warnings"], strict=False)
    return dict(summary)


def _checked(jobs: JobOperations, found: Json) -> Json:
    """Warn if the job would wait for ever."""
    if found["state"] == "queued" and jobs.needs_worker():
        say("No worker is running. Start `treeproof worker` or `treeproof serve`.", "yellow")
    return found
