"""A job as its task sees it: the uploads, the progress, and where the result goes."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from redis import Redis
from rq import get_current_job
from rq.job import Job

from grammar_store.errors import StoreError
from grammar_store.spool import Spool
from treeproof.errors import InputError
from treeproof.formats.reader import Upload
from treeproof.json_objects import Json

_REPORT_SECONDS = 0.2


class Task(Job):
    # Where the grammars are, which the worker knows. `connection` is the queue's.
    store: Redis


class SpooledFile(NamedTuple):
    name: str | None
    encoding: str | None
    chunks: int
    # In a multipart form. Builds that were queued by an earlier release have none.
    field: str | None = None


class RunningJob:
    def __init__(self, job: Job, files: Iterable[SpooledFile]) -> None:
        # Of the grammars, the reviews and the keys.
        self.redis = Task.store
        self._job = job
        self._files = [SpooledFile(*file) for file in files]
        self._input = Spool(job.connection, job.id)
        self._reported = 0.0

    def uploads(self, field: str | None = None, share: float = 0.0) -> Iterator[Upload]:
        """All files, or those of one field. Reading them is this first `share` of the progress."""
        wanted = [(n, file) for n, file in enumerate(self._files) if field in (None, file.field)]
        total, done = sum(file.chunks for _, file in wanted), 0

        def chunks_of(index: int, file: SpooledFile) -> Iterator[bytes]:
            nonlocal done
            for chunk in self._input.read(index, file.chunks):
                if share:
                    self.progress("reading", share * done / total)
                done += 1
                yield chunk

        return (Upload(chunks_of(n, file), file.name, file.encoding) for n, file in wanted)

    def progress(self, stage: str, done: float) -> None:
        is_due = time.monotonic() - self._reported > _REPORT_SECONDS
        if is_due or stage != self._job.meta.get("stage"):
            self._reported = time.monotonic()
            self._note(stage=stage, progress=round(done, 3))

    def write_output(self, chunks: Iterable[bytes], media_type: str) -> None:
        """Spool a result that is too large for the job's own description."""
        written = Spool.of_output(self._job.connection, self._job.id).write(0, chunks)
        self._note(output={"chunks": written, "media_type": media_type})

    def finish(self, result: Json) -> None:
        self._note(result=result)

    def fail(self, message: str) -> None:
        self._note(error=message)
        Spool.of_output(self._job.connection, self._job.id).delete()

    def _note(self, **notes: object) -> None:
        self._job.meta.update(notes)
        self._job.save_meta()  # type: ignore[no-untyped-call]


@contextmanager
def running(files: Iterable[SpooledFile]) -> Iterator[RunningJob]:
    """Around a task. Bad input is an outcome; any other fault keeps the input for one more try."""
    job = get_current_job()
    assert job, "a task runs in a worker"
    run = RunningJob(job, files)
    try:
        yield run
    except (InputError, StoreError) as error:
        run.fail(str(error))
    Spool(job.connection, job.id).delete()
