"""Submitting INCEpTION's trainings. Each project has its own grammar, and one job at a time."""

from contextlib import suppress
from hashlib import sha256

from treeproof.formats.conll.reader import Upload
from treeproof.json_objects import Json
from treeproof.names import check_name
from treeproof_store import redis_keys
from treeproof_store.errors import NotFoundError
from treeproof_store.grammars.store import GrammarStore
from treeproof_store.grammars.trained_versions import TrainedVersions
from treeproof_store.jobs.client import Jobs
from treeproof_store.jobs.description import ACTIVE_STATES
from treeproof_store.jobs.kinds.training import TRAINING, TrainingArguments

_LONGEST_NAME = 64
# This is far longer than an upload takes. It only frees the lock of a process that has died.
_LOCK_SECONDS = 300


def project_grammar_name(name: str, project: int) -> str:
    full = f"inception-{project}-{check_name(name)}"
    if len(full) <= _LONGEST_NAME:
        return full
    return f"{full[: _LONGEST_NAME - 13]}-{sha256(full.encode()).hexdigest()[:12]}"


class ProjectTrainer:
    """Trains the grammar of one INCEpTION project."""

    def __init__(self, store: GrammarStore, jobs: Jobs, name: str, project: int) -> None:
        self.name = project_grammar_name(name, project)
        self._store, self._jobs = store, jobs
        self._last_job, self._lock = redis_keys.training(self.name)

    def has_begun(self) -> bool:
        return bool(self._store.redis.exists(self._last_job))

    def submit(self, request: Upload, longest_sentence: int) -> Json | None:
        """Return the new job, or None if the project's last job has not ended yet."""
        redis = self._store.redis
        if not redis.set(self._lock, 1, nx=True, ex=_LOCK_SECONDS):
            return None
        try:
            if self._is_busy():
                return None
            TrainedVersions(self._store, self.name).require_active()
            arguments = TrainingArguments(self.name, longest_sentence)
            job = self._jobs.submit(TRAINING, arguments, [(None, request)])
            redis.set(self._last_job, job["id"])
            return job
        finally:
            redis.delete(self._lock)

    def _is_busy(self) -> bool:
        with suppress(NotFoundError):
            if isinstance(last := self._store.redis.get(self._last_job), bytes):
                return self._jobs.get(last.decode())["state"] in ACTIVE_STATES
        return False
