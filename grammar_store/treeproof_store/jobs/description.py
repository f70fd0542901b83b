"""A job as users see it: its kind, its state, its progress and its outcome."""

from rq.job import JobStatus

from treeproof.json_objects import Json
from treeproof_store.jobs.kinds.registry import BY_TASK
from treeproof_store.jobs.queues import StoredJob

ACTIVE_STATES = "queued", "running"
STATES = *ACTIVE_STATES, "finished", "failed", "cancelled"
_STATE_OF_STATUS = {
    JobStatus.STARTED: "running",
    JobStatus.FINISHED: "finished",
    JobStatus.FAILED: "failed",
    JobStatus.STOPPED: "cancelled",
    JobStatus.CANCELED: "cancelled",
}
_CRASHED = "The worker died, ran out of time or met a fault. See its log, and submit the job again."


def describe(job: StoredJob) -> Json:
    state, kind = _state_of(job), BY_TASK.get(job.description or "")
    return {
        "id": job.id,
        # A later release may have kinds that this one does not know.
        "kind": kind.name if kind else job.description,
        "submitted": job.created_at.isoformat(timespec="milliseconds"),
        "state": state,
        "progress": 1.0 if state == "finished" else job.meta.get("progress", 0.0),
        "stage": job.meta.get("stage") if state == "running" else None,
        "seconds_left": job.meta.get("seconds_left") if state == "running" else None,
        "result": job.meta.get("result") if state == "finished" else None,
        "result_url": f"/v1/jobs/{job.id}/result" if state == "finished" else None,
        "error": job.meta.get("error", _CRASHED) if state == "failed" else None,
    }


def is_active(job: StoredJob) -> bool:
    return _state_of(job) in ACTIVE_STATES


def _state_of(job: StoredJob) -> str:
    state = _STATE_OF_STATUS.get(job.get_status(refresh=False), "queued")
    # To RQ, a job has also finished when it refused its input or stopped on request.
    if state == "finished" and "error" in job.meta:
        return "failed"
    if state == "finished" and job.meta.get("cancelled"):
        return "cancelled"
    return state
