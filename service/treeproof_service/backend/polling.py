"""Waiting for a job, on either backend."""

import time

from treeproof.errors import InputError
from treeproof.json_objects import Json
from treeproof.progress import WAITING_FOR_REDIS, Progress
from treeproof_service.backend.protocol import JobOperations
from treeproof_store.errors import RedisDownError, StoreError

_POLL_SECONDS = 0.2
_OUTAGE_SECONDS, _OUTAGE_POLL_SECONDS = 120, 1


def wait_for_end(jobs: JobOperations, job: Json, progress: Progress) -> Json:
    """Return the job once it has finished, failed or been cancelled."""
    while job["state"] in ("queued", "running"):
        progress(job["stage"] or "waiting for a worker", job["progress"])
        time.sleep(_POLL_SECONDS)
        job = _ask_again(jobs, job, progress)
    return job


def wait_or_cancel(jobs: JobOperations, job: Json, progress: Progress) -> Json:
    """Wait for a job that this command has started. A signal that stops the command cancels it."""
    try:
        return wait_for_end(jobs, job, progress)
    except (KeyboardInterrupt, SystemExit) as stop:
        stop.add_note(_cancel(jobs, job["id"]))
        raise
    except Exception as error:
        error.add_note(may_go_on(job["id"]))
        raise


def may_go_on(job_id: str) -> str:
    return (
        f"The job may go on. Ask again with `treeproof job result {job_id}`, or stop it with "
        f"`treeproof job cancel {job_id}`."
    )


def require_finished(job: Json) -> Json:
    """Return a job that has ended well. For any other, raise its error."""
    if job["state"] != "finished":
        raise InputError(job["error"] or "The job was cancelled.")
    return job


def _ask_again(jobs: JobOperations, job: Json, progress: Progress) -> Json:
    deadline = time.monotonic() + _OUTAGE_SECONDS
    while True:
        try:
            return jobs.get(job["id"])
        except RedisDownError:
            if time.monotonic() > deadline:
                raise
        progress(WAITING_FOR_REDIS, job["progress"])
        time.sleep(_OUTAGE_POLL_SECONDS)


def _cancel(jobs: JobOperations, job_id: str) -> str:
    """Return what became of the job."""
    try:
        state = jobs.cancel(job_id)["state"]
    except (InputError, KeyboardInterrupt, StoreError):
        return may_go_on(job_id)
    if state in ("finished", "failed"):
        return f"The job had already {state}."
    return "The job was cancelled." if state == "cancelled" else "The job was told to stop."
