"""`treeproof job`"""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from treeproof.errors import InputError
from treeproof.json_objects import Json
from treeproof.methods.options import ALTERNATIVES, Options
from treeproof.progress import Progress
from treeproof_service.cli import options
from treeproof_service.cli.inputs.files import Reading, find_inputs, open_output
from treeproof_service.cli.job_places import RemoteJobs, open_jobs
from treeproof_service.cli.render import job_text
from treeproof_service.cli.stores import Place
from treeproof_service.cli.terminal import print_result, progress_bar, report_remarks, say
from treeproof_service.config import Config
from treeproof_store.errors import StoreError

if TYPE_CHECKING:
    from treeproof_store.jobs.client import Jobs

    AnyJobs = Jobs | RemoteJobs

_POLL_SECONDS = 0.2
_FORMATS = "ndjson", "json", "conllu"
_text_or_json = options.formats("text", "json")


def _with_jobs(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options that say where the jobs are, and pass them as `jobs`."""

    @options.place
    @options.queue
    @wraps(command)
    def with_jobs(place: Place, queue: str | None, **others: Any) -> None:
        with open_jobs(place, queue, Config.from_environment()) as jobs:
            command(jobs=jobs, **others)

    return with_jobs


@click.group()
def job() -> None:
    """Score a corpus on the workers, and list or cancel jobs."""


@job.command("list")
@click.option("--state", type=click.Choice("queued running finished failed cancelled".split()))
@click.option("--limit", type=click.IntRange(1, 1000), default=100, show_default=True)
@_text_or_json
@_with_jobs
def list_(jobs: "AnyJobs", state: str | None, limit: int, format_: str) -> None:
    """List the jobs of the last week, the newest first."""
    print_result(jobs.list(state, limit), format_, job_text.listing)


@job.command()
@click.argument("id")
@_text_or_json
@_with_jobs
def show(jobs: "AnyJobs", id: str, format_: str) -> None:
    """Say how a job stands."""
    print_result(jobs.get(id), format_, job_text.state)


@job.command()
@click.argument("id")
@_text_or_json
@_with_jobs
def cancel(jobs: "AnyJobs", id: str, format_: str) -> None:
    """Stop a job, or delete the result of one that has finished."""
    print_result(jobs.cancel(id), format_, job_text.cancelled)


@job.command()
@click.argument("id")
@options.output
@_with_jobs
def result(jobs: "AnyJobs", id: str, output: Path | None) -> None:
    """Wait for a job, and write its whole result."""
    with open_output(output) as stream:
        with progress_bar() as progress:
            _summary(_wait(jobs, id, progress))
        stream.writelines(jobs.download(id))


@job.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--grammar", "name", metavar="NAME[@VERSION]", required=True)
@click.option("--profile", metavar="NAME", help="One from `calibrate`.")
@options.method
@options.formula
@options.revisions
@click.option("--alternatives", type=click.IntRange(0, ALTERNATIVES[-1]), default=0, metavar="N")
@click.option("--reasons", is_flag=True, help="Give reasons and examples.")
@click.option("--groups/--no-groups", default=True, help="In JSON, name consistency groups.")
@click.option("--detach", is_flag=True, help="Print the job's id, and do not wait for it.")
@options.formats(*_FORMATS)
@options.output
@options.encoding
@_with_jobs
def score(
    jobs: "AnyJobs",
    files: Sequence[str],
    name: str,
    detach: bool,
    format_: str,
    output: Path | None,
    encoding: str | None,
    **scoring: Any,
) -> None:
    """Score a large corpus on all workers. The result is that of `treeproof check`."""
    if detach and output:
        raise click.UsageError("--detach writes no result. Fetch it with `treeproof job result`.")
    config, format_ = Config.from_environment(), options.format_for(output, format_, _FORMATS)
    wanted, corpus = (
        Options.choose(**scoring),
        Reading(find_inputs(files, config), config, encoding),
    )

    def submit(progress: Progress) -> str:
        what = *options.name_and_version(name), corpus.uploads(progress, "uploading"), wanted
        if isinstance(jobs, RemoteJobs):
            return str(jobs.submit_scoring(*what, format_, encoding)["id"])
        return str(jobs.submit_scoring(*what, format_, config.max_sentence_words)["id"])

    if detach:
        with progress_bar() as progress:
            id = submit(progress)
        click.echo(id)
        return
    with open_output(output, corpus.inputs) as stream:
        with progress_bar() as progress:
            id = submit(progress)
            summary = _summary(_wait_or_cancel(jobs, id, progress))
        stream.writelines(jobs.download(id))
    with suppress(InputError, StoreError):  # It expires in any case.
        jobs.cancel(id)
    report_remarks(summary["problems"], summary["warnings"], strict=False)
    say(job_text.scored(summary))


def _wait_or_cancel(jobs: "AnyJobs", id: str, progress: Progress) -> Json:
    try:
        return _wait(jobs, id, progress)
    except KeyboardInterrupt:
        jobs.cancel(id)
        raise
    except Exception:
        say(f"The job may go on. Ask again with `treeproof job result {id}`.")
        raise


def _wait(jobs: "AnyJobs", id: str, progress: Progress) -> Json:
    found = jobs.get(id)
    is_waiting = found["state"] == "queued" and not isinstance(jobs, RemoteJobs)
    if is_waiting and not any(jobs.list(None, 1)["workers"].values()):
        say("No worker is running. Start `treeproof worker` or `treeproof serve`.", "yellow")
    while found["state"] in ("queued", "running"):
        progress(found["stage"] or "waiting for a worker", found["progress"])
        time.sleep(_POLL_SECONDS)
        found = jobs.get(id)
    return found


def _summary(found: Json) -> Json:
    if found["state"] != "finished":
        raise InputError(found["error"] or "The job was cancelled.")
    summary: Json = found["result"]
    return summary
