"""Submitting long work to the queue, and asking how it stands."""

import re
import secrets
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from datetime import UTC, datetime
from itertools import count, islice
from typing import cast

import msgspec
from redis import Redis, RedisError
from rq import Retry, Worker
from rq.exceptions import NoSuchJobError
from rq.job import JobStatus

from treeproof.errors import InputError, quote
from treeproof.formats.conll.reader import Upload
from treeproof.json_objects import Json
from treeproof.methods.options import Options
from treeproof.methods.settings import Settings
from treeproof.names import check_name
from treeproof_store import redis_keys
from treeproof_store.errors import ConflictError, NotFoundError
from treeproof_store.grammars.store import GrammarStore
from treeproof_store.jobs.queues import (
    LANES,
    LOST_SECONDS,
    TASKS,
    Task,
    fetch_tasks,
    lane_of,
    queue_on,
)
from treeproof_store.jobs.running import SpooledFile, release
from treeproof_store.jobs.spool import EXPIRY_SECONDS, Spool

STATES = "queued", "running", "finished", "failed", "cancelled"
GATE_FIELDS = "gate_parse", "gate_gold"
_KEPT_DAYS = 7
_KEPT_SECONDS = _KEPT_DAYS * 86400
# Most jobs stop at once, and the answer to a cancellation should say so.
_STOPPING_SECONDS = 2.0
_PAGE = 100
_KINDS = {
    "build_grammar": "build",
    "train_for_inception": "training",
    "score_corpus": "scoring",
    "audit_treebank": "audit",
    "prepare_review": "review",
    "project": "projection",
}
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


class Jobs:
    def __init__(
        self, redis: Redis, *, timeout: int, spool_bytes: int, store: Redis | None = None
    ) -> None:
        """`redis` holds the queues, and the grammars too unless they are in `store`."""
        self._redis = redis
        self._store = GrammarStore(store or redis)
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

    def submit_gated_build(
        self, name: str, parts: Iterable[Part], settings: Settings, longest: int, gate: Json
    ) -> Json:
        """`gate` has the options of a `Gate`, and two of the parts are its files."""
        check_name(name)

        def arguments(files: Sequence[SpooledFile]) -> tuple[object, ...]:
            if not {file.field for file in files} > {*GATE_FIELDS}:
                example = " ".join(f"-F {f}=@{f}.conllu" for f in ("file", *GATE_FIELDS))
                raise InputError(
                    f"A gated build takes a form with three files. With curl: {example}"
                )
            return name, files, asdict(settings), longest, gate

        return self._submit("build_grammar", parts, arguments)

    def submit_scoring(
        self,
        name: str,
        version: str | None,
        uploads: Iterable[Upload],
        options: Options,
        format_: str,
        longest_sentence: int,
    ) -> Json:
        """With the version that is meant now, whatever becomes active later."""
        uses = {"name": name, "version": self._store.manifest(name, version).description["version"]}
        options = replace(options, groups=options.groups and format_ != "conllu")
        how = {"options": asdict(options), "format": format_, "longest_sentence": longest_sentence}
        parts = ((None, upload) for upload in uploads)
        return self._submit("score_corpus", parts, lambda files: (files, uses | how), uses)

    def submit(self, task: str, parts: Iterable[Part], arguments: Json) -> Json:
        """Queue the call `task(files, arguments)` of a function in `tasks`."""
        return self._submit(task, parts, lambda files: (files, arguments))

    def get(self, job_id: str) -> Json:
        return _describe(self._fetch(job_id))

    def list(self, state: str | None = None, limit: int = _PAGE) -> Json:
        """The newest first."""
        wanted = (job for job in map(_describe, self._all()) if state in (None, job["state"]))
        return {"jobs": [*islice(wanted, limit)], "workers": self.workers()}

    def workers(self) -> dict[str, int]:
        queues = {lane: queue_on(self._redis, name) for lane, name in LANES.items()}
        return {lane: len(Worker.all(queue=queue)) for lane, queue in queues.items()}

    def waiting(self) -> dict[str, int]:
        return {lane: queue_on(self._redis, name).count for lane, name in LANES.items()}

    def cancel(self, job_id: str) -> Json:
        """Stop a job, or delete the output of one that has ended. Give the job as it then is."""
        job = self._fetch(job_id)
        if queue_on(self._redis, job.origin).remove(job):
            release(job, self._store.redis)
            job.set_status(JobStatus.CANCELED)
            self._redis.expire(job.key, _KEPT_SECONDS)
        elif _is_under_way(job):
            job.ask_to_stop()
            deadline = time.monotonic() + _STOPPING_SECONDS
            while _is_under_way(job := self._fetch(job_id)) and time.monotonic() < deadline:
                time.sleep(0.05)
        if not _is_under_way(job):
            Spool.of_output(self._redis, job.id).delete()
        return _describe(job)

    def download(self, job_id: str) -> Iterable[bytes]:
        return self.output(job_id)[0]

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
                "expired or was deleted. Submit the job again."
            )
        return spool.read(0, output["chunks"]), output["media_type"]

    def _submit(
        self,
        task: str,
        parts: Iterable[Part],
        arguments: Callable[[Sequence[SpooledFile]], tuple[object, ...]],
        uses: Json | None = None,
    ) -> Json:
        job_id, lane = secrets.token_hex(12), lane_of(task)
        spool, files = Spool(self._redis, job_id, of_build=lane == "builds"), []
        if uses:
            # For as long as it can wait, and run twice.
            longest = EXPIRY_SECONDS + 2 * self._timeout
            self._store.pin(uses["name"], uses["version"], job_id, longest)
        try:
            for index, (field, upload) in enumerate(parts):
                chunks = spool.write(index, upload.chunks, self._spool_bytes)
                files.append(SpooledFile(upload.file, upload.encoding, chunks, field))
            if not any(file.chunks for file in files):
                raise InputError("No sentences: the body is empty. Send the treebank as the body.")
            self._redis.zremrangebyscore(redis_keys.JOBS, 0, time.time() - 2 * _KEPT_SECONDS)
            self._redis.zadd(redis_keys.JOBS, {job_id: time.time()})
            job = queue_on(self._redis, LANES[lane]).enqueue(
                f"{TASKS}.{task}",
                args=arguments(files),
                job_id=job_id,
                description=task,
                job_timeout=self._timeout,
                meta={"uses": uses} if uses else None,
                result_ttl=_KEPT_SECONDS,
                failure_ttl=_KEPT_SECONDS,
                # For a worker that dies. Bad input is an outcome, and is not tried again.
                retry=Retry(max=1),
            )
        except BaseException:
            spool.delete()
            if uses:
                with suppress(RedisError):
                    self._store.unpin(uses["name"], uses["version"], job_id)
            raise
        return _describe(cast(Task, job))

    def _all(self) -> Iterator[Task]:
        for start in count(0, _PAGE):
            ids = cast(
                Sequence[bytes], self._redis.zrevrange(redis_keys.JOBS, start, start + _PAGE - 1)
            )
            if not ids:
                return
            found = filter(None, fetch_tasks(self._redis, [id.decode() for id in ids]))
            yield from map(_rescued, found)

    def _fetch(self, job_id: str) -> Task:
        if re.fullmatch("[0-9a-f]{24}", job_id):
            with suppress(NoSuchJobError):
                if job := fetch_tasks(self._redis, [job_id])[0]:
                    return _rescued(job)
        raise NotFoundError(
            f"There is no job {quote(job_id)}. Use the id that its submission returned; "
            f"a job is kept for {_KEPT_DAYS} days."
        )


def _rescued(job: Task) -> Task:
    """If its worker has died, it goes back into the queue now: no other may be free to notice."""
    silence = datetime.now(UTC) - (job.last_heartbeat or job.created_at)
    if (
        job.get_status(refresh=False) == JobStatus.STARTED
        and silence.total_seconds() > LOST_SECONDS
    ):
        job.started_job_registry.cleanup()
        job.refresh()  # type: ignore[no-untyped-call]
    return job


def _is_under_way(job: Task) -> bool:
    return _describe(job)["state"] in ("queued", "running")


def _describe(job: Task) -> Json:
    state = _STATES.get(job.get_status(refresh=False), "queued")
    if state == "finished" and "error" in job.meta:
        state = "failed"
    elif state == "finished" and job.meta.get("cancelled"):
        state = "cancelled"
    return {
        "id": job.id,
        "kind": _KINDS.get(job.description or "", job.description),
        "submitted": job.created_at.isoformat(timespec="milliseconds"),
        "state": state,
        "progress": 1.0 if state == "finished" else job.meta.get("progress", 0.0),
        "stage": job.meta.get("stage") if state == "running" else None,
        "result": job.meta.get("result") if state == "finished" else None,
        "result_url": f"/v1/jobs/{job.id}/result" if state == "finished" else None,
        "error": job.meta.get("error", _CRASHED) if state == "failed" else None,
    }
