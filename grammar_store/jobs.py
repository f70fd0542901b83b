"""Submitting long work to the queue, and asking how it stands."""

import re
import secrets
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict

from redis import Redis
from rq import Queue, Retry
from rq.exceptions import NoSuchJobError
from rq.job import Job, JobStatus
from rq.serializers import JSONSerializer

from grammar_store import keys
from grammar_store.errors import NotFoundError
from grammar_store.spool import Spool
from treeproof.errors import InputError, quote
from treeproof.formats.reader import Upload
from treeproof.json_objects import Json
from treeproof.scoring.options import Settings, check_name

_KEPT_DAYS = 7
_STATES = {
    JobStatus.STARTED: "running",
    JobStatus.FINISHED: "finished",
    JobStatus.FAILED: "failed",
    JobStatus.STOPPED: "cancelled",
    JobStatus.CANCELED: "cancelled",
}
_CRASHED = "The worker died, ran out of time or met a fault. See its log, and submit the job again."


def queue_on(redis: Redis) -> Queue:
    # RQ's default is pickle, which would run whatever someone had put into Redis.
    return Queue(keys.QUEUE, connection=redis, serializer=JSONSerializer)


class Jobs:
    def __init__(self, redis: Redis, *, timeout: int, spool_bytes: int) -> None:
        self._redis = redis
        self._timeout = timeout
        self._spool_bytes = spool_bytes

    def submit_build(
        self, name: str, uploads: Iterable[Upload], settings: Settings, longest_sentence: int
    ) -> Json:
        check_name(name)
        job_id = secrets.token_hex(12)
        spool = Spool(self._redis, job_id)
        try:
            files = [
                (upload.file, upload.encoding, spool.write(n, upload.chunks, self._spool_bytes))
                for n, upload in enumerate(uploads)
            ]
            if not any(chunks for _, _, chunks in files):
                raise InputError("No sentences: the body is empty. Send the treebank as the body.")
            job = queue_on(self._redis).enqueue(
                "grammar_store.tasks.build_grammar",
                args=(name, files, asdict(settings), longest_sentence),
                job_id=job_id,
                description=f"build {name}",
                job_timeout=self._timeout,
                result_ttl=_KEPT_DAYS * 86400,
                failure_ttl=_KEPT_DAYS * 86400,
                # For a worker that dies. Bad input is an outcome, and is not tried again.
                retry=Retry(max=1),
            )
        except BaseException:
            spool.delete()
            raise
        return _describe(job)

    def get(self, job_id: str) -> Json:
        if re.fullmatch("[0-9a-f]{24}", job_id):
            with suppress(NoSuchJobError):
                return _describe(Job.fetch(job_id, self._redis, JSONSerializer))
        raise NotFoundError(
            f"There is no job {quote(job_id)}. Use the id that its submission returned; "
            f"a job is kept for {_KEPT_DAYS} days."
        )


def _describe(job: Job) -> Json:
    state = _STATES.get(job.get_status(refresh=False), "queued")
    if state == "finished" and "error" in job.meta:
        state = "failed"
    return {
        "id": job.id,
        "state": state,
        "progress": 1.0 if state == "finished" else job.meta.get("progress", 0.0),
        "stage": job.meta.get("stage") if state == "running" else None,
        "result": job.meta.get("result") if state == "finished" else None,
        "error": job.meta.get("error", _CRASHED) if state == "failed" else None,
    }
