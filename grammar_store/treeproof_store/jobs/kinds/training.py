"""The job that builds a grammar from the documents of an INCEpTION project."""

from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING

import msgspec

from treeproof.errors import InputError
from treeproof.inception import messages
from treeproof.json_objects import Json
from treeproof.methods.contrast.method import CONTRAST
from treeproof.methods.settings import Settings
from treeproof_store.errors import NotFoundError
from treeproof_store.jobs.kinds.kind import JobKind

if TYPE_CHECKING:
    from treeproof_store.jobs.running_job import RunningJob


class TrainingArguments(msgspec.Struct, frozen=True):
    name: str
    longest_sentence: int


class TrainingJob(JobKind[TrainingArguments]):
    name = "training"
    task = "train_for_inception"
    arguments = TrainingArguments
    queue = "builds"
    # It stores what annotators have decided, and changes no grammar but the project's own.
    scope = "review"

    def warm_up(self) -> None:
        # The recommender is left out, since it needs an extra that may not be installed.
        import_module("treeproof_store.grammars.builds")
        import_module("treeproof_store.grammars.garbage_collection")
        import_module("treeproof_store.grammars.trained_versions")

    def run(self, job: "RunningJob", arguments: TrainingArguments) -> Json:
        from treeproof.inception.recommender import treebank
        from treeproof_store.grammars import builds
        from treeproof_store.grammars.garbage_collection import FEWEST_KEPT, collect
        from treeproof_store.grammars.trained_versions import TrainedVersions

        [request] = job.uploads(share=builds.READ)
        message = messages.decode(b"".join(request.chunks), messages.Training)
        batches = list(treebank(message, arguments.longest_sentence))
        words = sum(len(sentence) for batch in batches for sentence in batch.sentences)
        if words < CONTRAST.fewest_words:
            raise InputError(
                f"The complete trees have {words:,} words, and a useful grammar takes "
                f"{CONTRAST.fewest_words:,}. Annotate more."
            )
        store = job.stores.grammars
        trained = TrainedVersions(store, arguments.name)

        def claim(version: str) -> None:
            trained.require_active()
            trained.add(version)

        summary = builds.build(
            store, arguments.name, batches, Settings(), job.progress, before_storing=claim
        )
        # INCEpTION trains after every few edits, and would fill Redis with versions.
        with suppress(NotFoundError):  # The grammar may have been deleted just now.
            trained.remove(
                collect(store, arguments.name, FEWEST_KEPT, only=trained.all())["deleted"]
            )
        return summary


TRAINING = TrainingJob()
