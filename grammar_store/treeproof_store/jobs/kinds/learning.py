"""The job that learns from the corrections in a review."""

from importlib import import_module
from typing import TYPE_CHECKING

import msgspec

from treeproof.json_objects import Json
from treeproof_store.jobs.kinds.kind import JobKind

if TYPE_CHECKING:
    from treeproof_store.jobs.running_job import RunningJob


class LearningArguments(msgspec.Struct, frozen=True):
    review: str
    # The number of the round, so that a job which is tried again does not add a second one.
    round: int
    # Where the worker finds the grammar's pretrained model, if it has one.
    encoder: str | None


class LearningJob(JobKind[LearningArguments]):
    name = "learning"
    task = "learn_from_review"
    arguments = LearningArguments
    queue = "builds"
    # It adds a version to the grammar, but only an admin can make that active.
    scope = "review"
    needs_upload = False

    def warm_up(self) -> None:
        import_module("treeproof_store.review_rounds")

    def run(self, job: "RunningJob", arguments: LearningArguments) -> Json:
        from treeproof_store.review_rounds import learn_round
        from treeproof_store.reviews.store import ReviewStore

        return learn_round(
            ReviewStore(job.stores.redis),
            job.stores.grammars,
            arguments.review,
            arguments.round,
            uploads=[*job.uploads()] if any(file.chunks for file in job.files) else [],
            encoder=arguments.encoder,
            progress=job.progress,
        )


LEARNING = LearningJob()
