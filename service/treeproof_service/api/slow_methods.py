"""What the API does differently for an encoder, which is far slower than the rest."""

from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext

from treeproof.errors import LimitError
from treeproof.formats.conll.sentence import Batch
from treeproof.grammar.results import Scorer
from treeproof.json_objects import Json
from treeproof.methods.registry import METHODS
from treeproof_service.api import concurrency_limit
from treeproof_service.api.context import context
from treeproof_service.config import variable

_USE_A_JOB = "Send smaller batches, or POST it to /v1/grammars/{name}/scorings as a bulk job"


class SlowMethodLimitError(LimitError):
    """The answer states the limit, so that a client can send batches that fit."""

    def __init__(self, message: str, max_words: int) -> None:
        super().__init__(message)
        self.max_words = max_words


def word_limit(scorer: Scorer) -> int | None:
    """Return the method's own limit for a direct request, if it has one."""
    is_slow = METHODS[scorer.provenance.method].is_slow
    return context().config.max_encoder_words if is_slow else None


def admit(scorer: Scorer, batches: Iterable[Batch], remedy: str = _USE_A_JOB) -> Iterable[Batch]:
    """For a slow method, refuse too many words at once, and move the request to the slow queue."""
    if not (limit := word_limit(scorer)):
        return batches
    admitted, words = [], 0
    for batch in batches:
        admitted.append(batch)
        if (words := words + batch.words) > limit:
            raise SlowMethodLimitError(
                f"The method {scorer.provenance.method} takes at most {limit:,} words in one "
                f"request. {remedy.format(name=scorer.provenance.name)}, or raise "
                f"{variable('max_encoder_words')}.",
                limit,
            )
    concurrency_limit.move_to_slow()
    return admitted


def join_queue(scorer: Scorer) -> None:
    """As `admit`, for a route that scores only a sample of what it is sent."""
    if word_limit(scorer):
        concurrency_limit.move_to_slow()


def one_at_a_time(scorer: Scorer | None) -> AbstractContextManager[object]:
    """This is for the routes that need no lock with a fast method."""
    return concurrency_limit.scoring_lock() if scorer and word_limit(scorer) else nullcontext()


def with_listed_encoder(query: Json) -> Json:
    """Replace the name of the encoder by what the operator has listed under that name."""
    if "encoder" not in query:
        return query
    return query | {"encoder": context().config.encoders.resolve(query["encoder"])}
