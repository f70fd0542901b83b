"""What a worker runs. Queued jobs name these functions, so their names and arguments must stay."""

import time
from collections.abc import Iterator
from typing import Any

from rq import get_current_job
from rq.job import Job

from grammar_store import builds
from grammar_store.errors import StoreError
from grammar_store.grammars import GrammarStore
from grammar_store.spool import Spool
from treeproof.errors import InputError
from treeproof.formats.reader import Upload, read_uploads
from treeproof.formats.sentence import Batch
from treeproof.scoring.options import Progress, Settings

_REPORT_SECONDS = 0.2

# The name, the encoding and the number of chunks of each spooled file.
Files = list[tuple[str | None, str | None, int]]


def build_grammar(name: str, files: Files, settings: dict[str, Any], longest_sentence: int) -> None:
    job = get_current_job()
    assert job, "a task runs in a worker"
    spool, progress = Spool(job.connection, job.id), _reporter(job)
    batches = _read(spool, files, longest_sentence, progress)
    try:
        store = GrammarStore(job.connection)
        job.meta["result"] = builds.build(store, name, batches, Settings(**settings), progress)
    except (InputError, StoreError) as error:
        job.meta["error"] = str(error)
    _save(job)
    spool.delete()


def _read(spool: Spool, files: Files, longest_sentence: int, progress: Progress) -> Iterator[Batch]:
    total, done = sum(chunks for _, _, chunks in files), 0

    def chunks_of(index: int, chunks: int) -> Iterator[bytes]:
        nonlocal done
        for chunk in spool.read(index, chunks):
            progress("reading", builds.READ * done / total)
            done += 1
            yield chunk

    uploads = (
        Upload(chunks_of(index, chunks), file, encoding)
        for index, (file, encoding, chunks) in enumerate(files)
    )
    return read_uploads(uploads, longest_sentence)


def _reporter(job: Job) -> Progress:
    last = 0.0

    def report(stage: str, done: float) -> None:
        nonlocal last
        if stage != job.meta.get("stage") or time.monotonic() - last > _REPORT_SECONDS:
            last = time.monotonic()
            job.meta.update(stage=stage, progress=round(done, 3))
            _save(job)

    return report


def _save(job: Job) -> None:
    job.save_meta()  # type: ignore[no-untyped-call]
