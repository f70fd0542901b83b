"""What the `job` commands print for people."""

from collections.abc import Iterator

from treeproof.errors import counted
from treeproof.json_objects import Json
from treeproof.progress import in_words
from treeproof_service.cli.render.text import table


def listing(result: Json) -> Iterator[str]:
    rows = [
        [j["id"], j["kind"], j["state"], j["stage"] or "", _time(j), f"{j['progress']:.0%}"]
        for j in result["jobs"]
    ]
    if rows:
        yield from table([["id", "kind", "state", "stage", "submitted (UTC)", "done"], *rows], 5)
    else:
        yield "No jobs."
    workers = result["workers"]
    yield f"{counted(workers['builds'], 'worker')} for builds, {workers['bulk']} for bulk work."


def state(job: Json) -> Iterator[str]:
    left = f", {in_words(seconds)} left" if (seconds := job.get("seconds_left")) else ""
    how = {
        "queued": "is queued",
        "running": f"is running: {job['stage'] or 'starting'}, {job['progress']:.0%}{left}",
        "finished": "has finished",
        "failed": "has failed",
        "cancelled": "is cancelled",
    }
    yield f"Job {job['id']} ({job['kind']}) {how[job['state']]}."
    if job["error"]:
        yield job["error"]


def cancelled(job: Json) -> Iterator[str]:
    if job["state"] == "finished":
        yield f"Job {job['id']} ({job['kind']}) had finished. Any result to download is deleted."
    elif job["state"] in ("queued", "running"):
        yield f"Job {job['id']} ({job['kind']}) is asked to stop, and will within seconds."
    else:
        yield from state(job)


def scored(summary: Json) -> str:
    size = f"{counted(summary['sentences'], 'sentence')} and {counted(summary['words'], 'word')}"
    text = f"Scored {size}, and flagged {summary['flagged']:,}."
    if summary["skipped"]:
        text += f" Skipped {counted(summary['skipped'], 'broken sentence')}."
    return text


def _time(job: Json) -> str:
    return str(job["submitted"][:19].replace("T", " "))
