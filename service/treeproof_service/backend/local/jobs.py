"""The operations on jobs, carried out on the queue's Redis."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain

from redis import AuthenticationError, Redis
from redis import ConnectionError as RedisConnectionError
from redis import TimeoutError as RedisTimeoutError

from treeproof.checking.second_opinions import FIELD
from treeproof.json_objects import Json
from treeproof.methods.options import Options
from treeproof.progress import Progress
from treeproof_service.backend.protocol import Corpus, JobOperations
from treeproof_service.config import Config
from treeproof_store.errors import RedisDownError
from treeproof_store.jobs.client import Jobs
from treeproof_store.jobs.kinds.parsing import PARSING
from treeproof_store.jobs.kinds.scoring import SCORING, ScoringArguments


class LocalJobs(JobOperations):
    def __init__(self, queue: Redis, store: Redis, config: Config) -> None:
        self._jobs = Jobs(
            queue, timeout=config.job_seconds, spool_bytes=config.spool_bytes, store=store
        )
        self._longest_sentence = config.max_sentence_words

    def submit_scoring(
        self,
        name: str,
        version: str | None,
        corpus: Corpus,
        options: Options,
        format_: str,
        progress: Progress,
    ) -> Json:
        arguments = ScoringArguments(name, version, options, format_, self._longest_sentence)
        parts = ((None, upload) for upload in corpus.uploads(progress, "uploading"))
        others = ((FIELD, upload) for each in corpus.second_opinions for upload in each.uploads())
        return self._jobs.submit(SCORING, arguments, chain(parts, others))

    def submit_parsing(
        self,
        name: str,
        version: str | None,
        corpus: Corpus,
        method: str | None,
        format_: str,
        progress: Progress,
    ) -> Json:
        options = Options(method=method)
        arguments = ScoringArguments(name, version, options, format_, self._longest_sentence)
        parts = ((None, upload) for upload in corpus.uploads(progress, "uploading"))
        return self._jobs.submit(PARSING, arguments, parts)

    def list(self, state: str | None, limit: int) -> Json:
        return self._jobs.list(state, limit)

    def get(self, job_id: str) -> Json:
        with _noticing_an_outage():
            return self._jobs.get(job_id)

    def cancel(self, job_id: str) -> Json:
        with _noticing_an_outage():
            return self._jobs.cancel(job_id)

    def download(self, job_id: str) -> Iterable[bytes]:
        return self._jobs.download(job_id)

    def needs_worker(self) -> bool:
        return not any(self._jobs.workers().values())


@contextmanager
def _noticing_an_outage() -> Iterator[None]:
    try:
        yield
    except AuthenticationError:
        raise
    except (RedisConnectionError, RedisTimeoutError) as error:
        raise RedisDownError.of(error) from error
