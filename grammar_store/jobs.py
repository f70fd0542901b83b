"""Submitting long work to the queue, and asking how it stands."""

import re
import secrets
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import asdict

import msgspec
from redis import Redis
from rq import Queue, Retry
from rq.exceptions import NoSuchJobError
from rq.job import Job, JobStatus
from rq.serializers import JSONSerializer

from grammar_store import keys
from grammar_store.errors import ConflictError, NotFoundError
from grammar_store.running import SpooledFile
from grammar_store.spool import EXPIRY_SECONDS, Spool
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

# A file, and its field if it came in a multipart form.
Part = tuple[str | None, Upload]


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
        return self._submit(
            "build_grammar",
            ((None, upload) for upload in uploads),
            lambda files: (name, files, asdict(settings), longest_sentence),
        )

    def submit(self, task: str, parts: Iterable[Part], arguments: Json) -> Json:
        """Queue the call `task(files, arguments)` of a function in `tasks`."""
        return self._submit(task, parts, lambda files: (files, arguments))

    def get(self, job_id: str) -> Json:
        return _describe(self._fetch(job_id))

    def output(self, job_id: str) -> tuple[Iterable[bytes], str]:
        """The whole result of a finished job, and its media type."""
        job = self._fetch(job_id)
        described = _describe(job)
        if described["state"] != "finished":
            cause = described["error"] or "Ask again when it has finished."
            raise ConflictError(f"No result: the job is {described['state']}. {cause}")
        if not (output := job.meta.get("output")):
            return [msgspec.json.encode(described["result"]) + b"\n"], "application/json"
        spool = Spool.of_output(self._redis, job.id)
        if output["chunks"] and not spool.exists():
            raise NotFoundError(
                f"A job's result is kept for {EXPIRY_SECONDS // 3600} hours, and this one has "
                "expired. Submit the job again."
            )
        return spool.read(0, output["chunks"]), output["media_type"]

    def _submit(
        self,
        task: str,
        parts: Iterable[Part],
        arguments: Callable[[list[SpooledFile]], tuple[object, ...]],
    ) -> Json:
        job_id = secrets.token_hex(12)
        spool, files = Spool(self._redis, job_id), []
        try:
            for index, (field, upload) in enumerate(parts):
                chunks = spool.write(index, upload.chunks, self._spool_bytes)
                files.append(SpooledFile(upload.file, upload.encoding, chunks, field))
            if not any(file.chunks for file in files):
                raise InputError("No sentences: the body is empty. Send the treebank as the body.")
            job = queue_on(self._redis).enqueue(
                f"grammar_store.tasks.{task}",
                args=arguments(files),
                job_id=job_id,
                description=task,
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

    def _fetch(self, job_id: str) -> Job:
        if re.fullmatch("[0-9a-f]{24}", job_id):
            with suppress(NoSuchJobError):
                return Job.fetch(job_id, self._redis, JSONSerializer)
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
        "result_url": f"/v1/jobs/{job.id}/result" if state == "finished" else None,
        "error": job.meta.get("error", _CRASHED) if state == "failed" else None,
    }
