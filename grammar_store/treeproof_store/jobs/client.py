"""Submitting jobs, following them, cancelling them and fetching their results."""

import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice
from typing import cast

import msgspec
from redis import Redis, RedisError
from rq import Queue, Retry, Worker
from rq.job import JobStatus

from treeproof.errors import InputError
from treeproof.formats.conll.reader import Upload
from treeproof.json_objects import Json
from treeproof_store.errors import ConflictError, NotFoundError
from treeproof_store.grammars.store import GrammarStore
from treeproof_store.jobs import stored_form
from treeproof_store.jobs.cleanup import clean_up
from treeproof_store.jobs.description import describe, is_active
from treeproof_store.jobs.index import KEPT_SECONDS, JobIndex, new_job_id
from treeproof_store.jobs.kinds.kind import Arguments, JobKind
from treeproof_store.jobs.queues import QUEUES, StoredJob, open_queue
from treeproof_store.jobs.redis_version import require_support_for_jobs
from treeproof_store.jobs.spool import EXPIRY_SECONDS, Spool
from treeproof_store.jobs.stored_form import SpooledFile

# Most jobs stop at once. `cancel` waits this long, so that its answer can say that they have.
_STOPPING_SECONDS = 2.0

# An uploaded file, after the name of its field if it came in a multipart form.
Part = tuple[str | None, Upload]


class Jobs:
    def __init__(
        self, redis: Redis, *, timeout: int, spool_bytes: int, store: Redis | None = None
    ) -> None:
        """`redis` holds the queues. It holds the grammars too, unless they are in `store`."""
        self._redis = redis
        self._index = JobIndex(redis)
        self._grammars = GrammarStore(store or redis)
        self._timeout = timeout
        self._spool_bytes = spool_bytes

    def submit(
        self, kind: JobKind[Arguments], arguments: Arguments, uploads: Iterable[Part]
    ) -> Json:
        """Store the uploads, queue the job and describe it. A refused job leaves nothing behind."""
        require_support_for_jobs(self._redis)
        arguments = kind.prepare(arguments, self._grammars)
        job_id, pinned = new_job_id(), kind.pinned_version(arguments)
        spool = Spool(self._redis, job_id, kind.queue)
        if pinned:
            # The pin lasts for as long as the job can wait and then run twice.
            self._grammars.pin(*pinned, job_id, EXPIRY_SECONDS + 2 * self._timeout)
        try:
            files = self._store_uploads(spool, uploads)
            if kind.needs_upload and not any(file.chunks for file in files):
                raise InputError("No sentences: the body is empty. Send the treebank as the body.")
            kind.check_fields(arguments, [file.field for file in files])
            self._index.add(job_id)
            job = open_queue(self._redis, QUEUES[kind.queue]).enqueue(
                stored_form.function_name(kind.task),
                args=stored_form.encode(kind.task, files, arguments),
                job_id=job_id,
                description=kind.task,
                job_timeout=self._timeout,
                meta={"uses": {"name": pinned[0], "version": pinned[1]}} if pinned else None,
                result_ttl=KEPT_SECONDS,
                failure_ttl=KEPT_SECONDS,
                # This is for a worker that dies. A job that refuses its input is not tried again.
                retry=Retry(max=1),
            )
        except BaseException:
            spool.delete()
            if pinned:
                with suppress(RedisError):
                    self._grammars.unpin(*pinned, job_id)
            raise
        return describe(cast(StoredJob, job))

    def get(self, job_id: str) -> Json:
        return describe(self._index.find(job_id))

    def list(self, state: str | None = None, limit: int = 100) -> Json:
        """Describe the newest jobs, and count the workers."""
        described = map(describe, self._index.newest_first())
        wanted = (job for job in described if state in (None, job["state"]))
        return {"jobs": [*islice(wanted, limit)], "workers": self.workers()}

    def workers(self) -> dict[str, int]:
        """Count the workers of each queue."""
        return {name: len(Worker.all(queue=queue)) for name, queue in self._queues().items()}

    def waiting(self) -> dict[str, int]:
        """Count the jobs that wait in each queue."""
        return {name: queue.count for name, queue in self._queues().items()}

    def cancel(self, job_id: str) -> Json:
        """Stop a job, or delete the output of one that has ended. Then describe it."""
        job = self._index.find(job_id)
        if open_queue(self._redis, job.origin).remove(job):
            clean_up(job, self._grammars)
            job.set_status(JobStatus.CANCELED)
            self._redis.expire(job.key, KEPT_SECONDS)
        elif is_active(job):
            job.ask_to_stop()
            deadline = time.monotonic() + _STOPPING_SECONDS
            while is_active(job := self._index.find(job_id)) and time.monotonic() < deadline:
                time.sleep(0.05)
        if not is_active(job):
            Spool.of_output(self._redis, job.id).delete()
        return describe(job)

    def download(self, job_id: str) -> Iterable[bytes]:
        return self.output(job_id)[0]

    def output(self, job_id: str) -> tuple[Iterable[bytes], str]:
        """Return the whole result of a finished job, and its media type."""
        job = self._index.find(job_id)
        described = describe(job)
        if described["state"] != "finished":
            cause = described["error"] or "Ask again when it has finished."
            raise ConflictError(f"No result: the job is {described['state']}. {cause}")
        if not (output := job.meta.get("output")):
            return [msgspec.json.encode(described["result"]) + b"\n"], "application/json"
        spool = Spool.of_output(self._redis, job.id)
        if output["chunks"] and not spool.exists():
            raise NotFoundError(
                f"A job's result is kept for {EXPIRY_SECONDS // 3600} hours, and this one has "
                "expired or was deleted. Submit the job again."
            )
        return spool.read(0, output["chunks"]), output["media_type"]

    def _store_uploads(self, spool: Spool, uploads: Iterable[Part]) -> Sequence[SpooledFile]:
        files = []
        for index, (field, upload) in enumerate(uploads):
            chunks = spool.write(index, upload.chunks, self._spool_bytes)
            files.append(SpooledFile(upload.file, upload.encoding, chunks, field))
        return files

    def _queues(self) -> dict[str, Queue]:
        return {name: open_queue(self._redis, rq_name) for name, rq_name in QUEUES.items()}
