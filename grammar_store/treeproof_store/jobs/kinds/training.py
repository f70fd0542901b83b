"""The grammars that INCEpTION trains: one for each project, and one job at a time for each."""

from contextlib import suppress
from hashlib import sha256

from treeproof.errors import InputError
from treeproof.formats.conll.reader import Upload
from treeproof.inception import messages
from treeproof.json_objects import Json
from treeproof.methods.contrast.method import CONTRAST
from treeproof.methods.settings import Settings
from treeproof.names import check_name
from treeproof_store import redis_keys
from treeproof_store.errors import ConflictError, NotFoundError
from treeproof_store.grammars import builds
from treeproof_store.grammars.garbage_collection import FEWEST_KEPT, collect
from treeproof_store.grammars.store import GrammarStore
from treeproof_store.jobs.client import Jobs
from treeproof_store.jobs.running import RunningJob

_LONGEST_NAME = 64
# Far longer than spooling takes. It matters only after a process has died.
_LOCK_SECONDS = 300


def own_name(name: str, project: int) -> str:
    own = f"inception-{project}-{check_name(name)}"
    if len(own) <= _LONGEST_NAME:
        return own
    return f"{own[: _LONGEST_NAME - 13]}-{sha256(own.encode()).hexdigest()[:12]}"


class Training:
    def __init__(self, store: GrammarStore, jobs: Jobs, name: str, project: int) -> None:
        self.name = own_name(name, project)
        self._store, self._jobs = store, jobs
        self._last_job, self._lock = redis_keys.training(self.name)

    def has_begun(self) -> bool:
        return bool(self._store.redis.exists(self._last_job))

    def submit(self, request: Upload, longest_sentence: int) -> Json | None:
        """The job, or None while the one before it has not ended."""
        redis = self._store.redis
        if not redis.set(self._lock, 1, nx=True, ex=_LOCK_SECONDS):
            return None
        try:
            if self._is_busy():
                return None
            if not self.has_begun() and self.name in self._store.names():
                raise ConflictError(
                    f'There is a grammar "{self.name}" that INCEpTION did not train, and it is '
                    "left alone. Delete it, or end the recommender's URL in another name."
                )
            arguments = {"name": self.name, "longest_sentence": longest_sentence}
            job = self._jobs.submit("train_for_inception", [(None, request)], arguments)
            redis.set(self._last_job, job["id"])
            return job
        finally:
            redis.delete(self._lock)

    def _is_busy(self) -> bool:
        with suppress(NotFoundError):
            if isinstance(last := self._store.redis.get(self._last_job), bytes):
                return self._jobs.get(last.decode())["state"] in ("queued", "running")
        return False


def train(job: RunningJob, name: str, longest_sentence: int) -> None:
    from treeproof.inception.recommender import treebank

    [request] = job.uploads(share=builds.READ)
    message = messages.decode(b"".join(request.chunks), messages.Training)
    batches = list(treebank(message, longest_sentence))
    words = sum(len(sentence) for batch in batches for sentence in batch.sentences)
    if words < CONTRAST.fewest_words:
        raise InputError(
            f"The complete trees have {words:,} words, and a useful grammar takes "
            f"{CONTRAST.fewest_words:,}. Annotate more."
        )
    store = GrammarStore(job.redis)
    built = builds.build(store, name, batches, Settings(), job.progress)
    # INCEpTION trains after every few edits, and would fill Redis with versions.
    with suppress(NotFoundError):  # deleted just now
        collect(store, name, FEWEST_KEPT)
    job.finish(built)
