"""What the code of a job works with: its uploads, its progress, its output and the stores."""

import time
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import NamedTuple

from redis import Redis, RedisError

from treeproof.formats.conll.reader import Upload
from treeproof.formats.decoding import CHUNK_BYTES
from treeproof.progress import TimeLeft
from treeproof_store.grammars.cache import GrammarCache
from treeproof_store.grammars.store import GrammarStore
from treeproof_store.jobs.queues import StoredJob, open_queue
from treeproof_store.jobs.shards import ShardScheduler
from treeproof_store.jobs.shared_data import new_shared_data
from treeproof_store.jobs.spool import Spool
from treeproof_store.jobs.stored_form import SpooledFile

_REPORT_SECONDS = 0.2


class Cancelled(BaseException):
    """The job was asked to stop. Like Ctrl-C, this must get past every `except Exception`."""


class Stores(NamedTuple):
    """Where a worker finds grammars and reviews. The queues may be in another Redis."""

    redis: Redis
    grammars: GrammarStore
    grammar_cache: GrammarCache


class RunningJob:
    def __init__(self, job: StoredJob, files: Sequence[SpooledFile], stores: Stores) -> None:
        self.files, self.stores = files, stores
        self._job = job
        self._last_report, self._time_left = 0.0, TimeLeft()

    def uploads(
        self,
        field: str | None = None,
        share: float = 0.0,
        *,
        stage: str = "reading",
        besides: Collection[str] = (),
    ) -> Iterator[Upload]:
        """Yield all uploaded files, or those of one field of the form.

        As they are read, the job's progress goes from 0 to `share`.
        """
        spool = Spool(self._job.connection, self._job.id)
        wanted = [
            (index, file)
            for index, file in enumerate(self.files)
            if field in (None, file.field) and file.field not in besides
        ]
        total, done = sum(file.chunks for _, file in wanted), 0

        def chunks_of(index: int, file: SpooledFile) -> Iterator[bytes]:
            nonlocal done
            for chunk in spool.read(index, file.chunks):
                if share:
                    self.progress(stage, share * done / total)
                done += 1
                yield chunk

        return (Upload(chunks_of(n, file), file.name, file.encoding) for n, file in wanted)

    def progress(self, stage: str, done: float) -> None:
        """Report the share of the whole job that is done. This is where a cancelled job stops."""
        left = self._time_left.seconds(stage, done)
        is_due = time.monotonic() - self._last_report > _REPORT_SECONDS
        if is_due or stage != self._job.meta.get("stage"):
            self._last_report = time.monotonic()
            with suppress(RedisError):  # Redis may be back before the job really needs it.
                if self._job.is_asked_to_stop():
                    raise Cancelled
                self._job.update_meta(stage=stage, progress=round(done, 3), seconds_left=left)

    def write_output(self, chunks: Iterable[bytes], media_type: str) -> None:
        """Store what `/v1/jobs/ID/result` gives. A job with no output gives its summary there."""
        spool = Spool.of_output(self._job.connection, self._job.id)
        written = spool.write(0, _in_large_chunks(chunks))
        self._job.update_meta(output={"chunks": written, "media_type": media_type})

    @contextmanager
    def sharded(self, helper_task: str) -> Iterator[ShardScheduler]:
        """Get help from the idle workers, which run the kind's `shard_function`."""
        job = self._job
        with new_shared_data(job) as shared:
            queue = open_queue(job.connection, job.origin)
            yield ShardScheduler(shared, queue, helper_task, int(job.timeout or -1))


def _in_large_chunks(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Join small chunks, since Redis writes to its disk once for each."""
    buffer = bytearray()
    for chunk in chunks:
        buffer += chunk
        if len(buffer) >= CHUNK_BYTES:
            yield bytes(buffer)
            buffer.clear()
    yield bytes(buffer)
