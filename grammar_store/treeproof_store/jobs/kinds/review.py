"""The job that prepares a review."""

from importlib import import_module
from typing import TYPE_CHECKING

import msgspec

from treeproof.checking.second_opinions import FIELD
from treeproof.grammar.results import Scorer
from treeproof.json_objects import Json
from treeproof.review.settings import ReviewSettings
from treeproof_store.jobs.kinds.kind import JobKind

if TYPE_CHECKING:
    from treeproof_store.jobs.running_job import RunningJob

# The fields of the form: the files to review, and the treebank to learn a grammar from.
FILE, TREEBANK = "file", "treebank"


class ReviewArguments(msgspec.Struct, frozen=True):
    # The id of the review, whose manifest has its settings.
    review: str
    most_words: int


class ReviewJob(JobKind[ReviewArguments]):
    name = "review"
    task = "prepare_review"
    arguments = ReviewArguments
    queue = "bulk"
    scope = "review"

    def warm_up(self) -> None:
        import_module("treeproof_store.reviews.preparation")

    def run(self, job: "RunningJob", arguments: ReviewArguments) -> Json:
        from treeproof.grammar.scorer import GrammarScorer
        from treeproof_store.reviews.preparation import prepare_review
        from treeproof_store.reviews.store import ReviewStore

        def stored_scorer(name: str, settings: ReviewSettings) -> Scorer:
            cache, wanted = job.stores.grammar_cache, settings.profile
            grammar = cache.get(name, settings.version)
            profile = cache.profile(name, grammar.version, wanted) if wanted else None
            return GrammarScorer(name, grammar, settings.options, profile)

        return prepare_review(
            ReviewStore(job.stores.redis),
            arguments.review,
            uploads=job.uploads(FILE),
            treebank_uploads=job.uploads(TREEBANK),
            opinion_uploads=job.uploads(FIELD),
            stored_scorer=stored_scorer,
            most_words=arguments.most_words,
            progress=job.progress,
        )


REVIEW = ReviewJob()
