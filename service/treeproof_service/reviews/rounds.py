"""Starting and describing a review's rounds of learning."""

from collections.abc import Iterable
from contextlib import suppress

from treeproof.errors import InputError
from treeproof.grammar.parts import KEPT_TREES
from treeproof.json_objects import Json
from treeproof.review.progress import finished_in
from treeproof_service.backend.local.grammars import LocalGrammars
from treeproof_service.config import Config
from treeproof_store.errors import ConflictError, NotFoundError
from treeproof_store.jobs.client import Jobs, Part
from treeproof_store.jobs.description import ACTIVE_STATES
from treeproof_store.jobs.kinds.learning import LEARNING, LearningArguments
from treeproof_store.reviews.store import ReviewHeader, ReviewStore

_BUSY = "The review is learning already. Wait until that has ended."


class Rounds:
    def __init__(
        self,
        store: ReviewStore,
        header: ReviewHeader,
        grammars: LocalGrammars,
        jobs: Jobs,
        config: Config,
    ) -> None:
        self._store, self._header, self._jobs, self._config = store, header, jobs, config
        settings = header.manifest["settings"]
        if not (name := settings["grammar"]):
            raise InputError("Only a review that was started with a stored grammar can learn.")
        self._first = grammars.version(name, settings["version"])
        self._active = grammars.store.history(name)[0]

    def describe(self) -> Json:
        tallies = self._store.tallies(self._header.id)
        records = [{"version": self._first.version, "learned_words": 0}, *self._header.rounds]
        return {
            "rounds": [
                {"round": n, **each, **finished_in(n, tallies)} for n, each in enumerate(records)
            ],
            "job": self._last_job(),
            "needs_treebank": not self._first.part(KEPT_TREES),
            "active": self._active,
        }

    def start(self, parts: Iterable[Part]) -> Json:
        """`parts` are the files of the grammar's treebank, or an empty body."""
        if (last := self._last_job()) and last["state"] in ACTIVE_STATES:
            raise ConflictError(_BUSY)
        name = self._first.settings.encoder
        encoder = name and self._config.encoders.resolve(name)
        arguments = LearningArguments(self._header.id, len(self._header.rounds) + 1, encoder)
        job = self._jobs.submit(LEARNING, arguments, parts)
        if not self._store.note_learning_job(self._header.id, job["id"], self._header.learning_job):
            self._jobs.cancel(job["id"])
            raise ConflictError(_BUSY)
        return job

    def _last_job(self) -> Json | None:
        if self._header.learning_job:
            with suppress(NotFoundError):  # A job is forgotten after a week.
                return self._jobs.get(self._header.learning_job)
        return None
