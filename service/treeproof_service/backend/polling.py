"""Waiting for a job, on either backend."""

import time

from treeproof.errors import InputError
from treeproof.json_objects import Json
from treeproof.progress import Progress
from treeproof_service.backend.protocol import JobOperations

_POLL_SECONDS = 0.2


def wait_for_end(jobs: JobOperations, job: Json, progress: Progress) -> Json:
    """Return the job once it has finished, failed or been cancelled."""
    while job["state"] in ("queued", "running"):
        progress(job["stage"] or "waiting for a worker", job["progress"])
        time.sleep(_POLL_SECONDS)
        job = jobs.get(job["id"])
    return job


def require_finished(job: Json) -> Json:
    """Return a job that has ended well. For any other, raise its error."""
    if job["state"] != "finished":
        raise InputError(job["error"] or "The job was cancelled.")
    return job
