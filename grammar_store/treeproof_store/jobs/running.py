"""A job as its task sees it: the uploads, the progress, and where the result goes."""

import logging
import time
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple, cast

from redis import OutOfMemoryError, Redis, RedisError
from rq import get_current_job
from rq.job import JobStatus

from treeproof.errors import InputError
from treeproof.formats.conll.reader import Upload
from treeproof.formats.decoding import CHUNK_BYTES
from treeproof.json_objects import Json
from treeproof_store.errors import FULL, StoreError
from treeproof_store.grammars.store import GrammarStore
from treeproof_store.jobs import shards
from treeproof_store.jobs.queues import Task, fetch_tasks
from treeproof_store.jobs.spool import ACCOUNTS, Spool

_REPORT_SECONDS = 0.2


class _Cancelled(BaseException):
    """Like Ctrl-C, it must pass every handler on its way out."""


class SpooledFile(NamedTuple):
    name: str | None
    encoding: str | None
    chunks: int
    # In a multipart form. Builds that were queued by an earlier release have none.
    field: str | None = None


class RunningJob:
    def __init__(self, job: Task, files: Iterable[SpooledFile]) -> None:
        # Of the grammars, the reviews and the keys.
        self.redis = Task.store
        self._job = job
        self._files = [SpooledFile(*file) for file in files]
        self.files = len(self._files)
        self._input = Spool(job.connection, job.id)
        self._reported = 0.0

    def uploads(
        self,
        field: str | None = None,
        share: float = 0.0,
        *,
        stage: str = "reading",
        besides: Collection[str] = (),
    ) -> Iterator[Upload]:
        """All files, or those of one field. Reading them is this first `share` of the progress."""
        wanted = [
            (n, file)
            for n, file in enumerate(self._files)
            if field in (None, file.field) and file.field not in besides
        ]
        total, done = sum(file.chunks for _, file in wanted), 0

        def chunks_of(index: int, file: SpooledFile) -> Iterator[bytes]:
            nonlocal done
            for chunk in self._input.read(index, file.chunks):
                if share:
                    self.progress(stage, share * done / total)
                done += 1
                yield chunk

        return (Upload(chunks_of(n, file), file.name, file.encoding) for n, file in wanted)

    def progress(self, stage: str, done: float) -> None:
        """This is also where a job that is cancelled stops."""
        is_due = time.monotonic() - self._reported > _REPORT_SECONDS
        if is_due or stage != self._job.meta.get("stage"):
            self._reported = time.monotonic()
            with suppress(RedisError):  # It may be back before it is really needed.
                if self._job.is_asked_to_stop():
                    raise _Cancelled
                self._note(stage=stage, progress=round(done, 3))

    def write_output(self, chunks: Iterable[bytes], media_type: str) -> None:
        """Spool a result that is too large for the job's own description."""
        written = Spool.of_output(self._job.connection, self._job.id).write(0, _gathered(chunks))
        self._note(output={"chunks": written, "media_type": media_type})

    def finish(self, result: Json) -> None:
        self._note(result=result)

    def fail(self, message: str) -> None:
        self.abandon(error=message)

    def abandon(self, **notes: object) -> None:
        # Deleting comes first, since it makes room for the note in a Redis that is full.
        self._input.delete()
        Spool.of_output(self._job.connection, self._job.id).delete()
        self._note(**notes)
        # RQ will call it OK. The cause may quote a sentence, so it stays out of the log.
        outcome = "failed: its description says why" if "error" in notes else "was cancelled"
        logging.getLogger("treeproof.jobs").info("Job %s %s.", self._job.id, outcome)

    def _note(self, **notes: object) -> None:
        self._job.meta.update(notes)
        self._job.save_meta()  # type: ignore[no-untyped-call]


@contextmanager
def running(files: Iterable[SpooledFile]) -> Iterator[RunningJob]:
    """Around a task. Bad input is an outcome; any other fault keeps the input for one more try."""
    job = get_current_job()
    assert isinstance(job, Task), "a task runs in a worker"
    run = RunningJob(job, files)
    try:
        yield run
    except (InputError, StoreError) as error:
        run.fail(str(error))
    except OutOfMemoryError:
        run.fail(FULL)
    except _Cancelled:
        run.abandon(cancelled=True)
    release(job, run.redis)


def release(job: Task, store: Redis) -> None:
    """Let go of all that a job held while it ran."""
    with suppress(RedisError):  # It all expires in any case.
        if uses := job.meta.get("uses"):
            GrammarStore(store).unpin(uses["name"], uses["version"], job.id)
    if name := job.meta.get("shards"):
        shards.clear(job.connection, name)
    Spool(job.connection, job.id).delete()


def release_failed(redis: Redis, store: Redis) -> None:
    """For the jobs that could not do so themselves, since they were killed or crashed twice."""
    spooled = (upload for sizes in ACCOUNTS for upload in cast(list[bytes], redis.hkeys(sizes)))
    ids = [upload.decode() for upload in spooled if b"-" not in upload]
    for job in filter(None, fetch_tasks(redis, ids)):
        if job.get_status(refresh=False) in (JobStatus.FAILED, JobStatus.STOPPED):
            Spool.of_output(redis, job.id).delete()
            release(job, store)


def _gathered(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Each chunk costs a write to Redis's disk."""
    held = bytearray()
    for chunk in chunks:
        held += chunk
        if len(held) >= CHUNK_BYTES:
            yield bytes(held)
            held.clear()
    yield bytes(held)
