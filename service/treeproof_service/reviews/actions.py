"""Saving and undoing actions.

A writer names the version that they saw, so that nobody's decision is overwritten unseen.
"""

from collections.abc import Callable, Iterator

from msgspec.structs import replace

from treeproof.audit.findings import digest
from treeproof.errors import InputError, quote
from treeproof.json_objects import Json
from treeproof.review import views
from treeproof.review.editing import merging
from treeproof.review.editing.actions import Action
from treeproof.review.stored.history import Step
from treeproof.review.stored.sentences import StoredSentence
from treeproof_service.reviews.review import Review, require_phrase
from treeproof_store.errors import ConflictError, NotFoundError
from treeproof_store.reviews.decisions import ActionRecord, HistoryUpdate
from treeproof_store.reviews.store import now

# How often an action is merged again, if someone else writes between its reading and its writing.
_ATTEMPTS = 8


def decide(review: Review, id: str, action: Action) -> Json:
    """The sender chooses `id`, so that an action that is sent twice is carried out once."""
    numbers, groups = [s.sentence for s in action.sentences], [g.group for g in action.groups]
    record = ActionRecord(digest(action), numbers, groups)
    if not numbers + groups or len({*numbers, *groups}) < len(numbers) + len(groups):
        raise InputError("Name at least one sentence or group, and none of them twice.")
    if not (previous := review.decisions.record(id)):
        try:
            _commit(review, id, None, record, lambda: _updates_to_do(review, id, action))
        except ConflictError:
            # The action that came first may have been a duplicate of this one.
            if not (previous := review.decisions.record(id)):
                raise
    if previous and previous != record:
        fate = "has been undone" if previous.digest == record.digest else "was another"
        raise ConflictError(f"The action {quote(id)} {fate}. Give a new action a new id.")
    return _outcome(review, id, record)


def undo(review: Review, id: str, author: str) -> Json:
    if not (record := review.decisions.record(id)):
        raise NotFoundError(f"The review has no action {quote(id)}.")
    if not record.undone:
        undone = replace(record, undone=True)
        _commit(
            review,
            id,
            record,
            undone,
            lambda: _updates_to_undo(review, Step(id, author, now()), record),
        )
    return _outcome(review, id, record) | ({"was_undone": True} if record.undone else {})


def _updates_to_do(review: Review, id: str, action: Action) -> Iterator[HistoryUpdate]:
    step = Step(id, action.author, now())
    sentences = review.sentences([each.sentence for each in action.sentences])
    for wanted, (sentence, history) in zip(action.sentences, sentences, strict=True):
        yield HistoryUpdate(
            sentence, history, merging.with_choices(sentence, history, wanted, step)
        )
    step = replace(step, applied=bool(action.sentences))
    histories = review.decisions.histories(each.group for each in action.groups)
    for judged, history in zip(action.groups, histories, strict=True):
        summary = review.documents.summary(judged.group)
        require_phrase(summary, judged.phrase)
        yield HistoryUpdate(summary, history, merging.with_verdict(history, judged, step))


def _updates_to_undo(
    review: Review, undoing: Step, record: ActionRecord
) -> Iterator[HistoryUpdate]:
    for sentence, history in review.sentences(record.sentences):
        yield HistoryUpdate(sentence, history, merging.without_action(history, undoing, sentence))
    for group, history in zip(
        record.groups, review.decisions.histories(record.groups), strict=True
    ):
        after = merging.without_action(history, undoing, None)
        yield HistoryUpdate(review.documents.summary(group), history, after)


def _commit(
    review: Review,
    id: str,
    previous: ActionRecord | None,
    record: ActionRecord,
    make_updates: Callable[[], Iterator[HistoryUpdate]],
) -> None:
    for _ in range(_ATTEMPTS):
        try:
            updates = [*make_updates()]
        except merging.DecisionConflictError as error:
            raise ConflictError(str(error)) from None
        sentences = [
            (each, after) for each, _, after in updates if isinstance(each, StoredSentence)
        ]
        scores = review.rescored(sentences)
        for sentence, after in sentences:
            after.scores = scores.get(sentence.number)
        if review.decisions.commit(id, previous, record, updates):
            return
    raise ConflictError(
        "Someone else decided on the same thing at the same moment, so nothing was saved. "
        "Look at it as it is now, and decide again."
    )


def _outcome(review: Review, id: str, record: ActionRecord) -> Json:
    return {
        "id": id,
        "sentences": [
            views.describe_sentence(*each) for each in review.sentences(record.sentences)
        ],
        "groups": review.headings([*map(review.documents.summary, record.groups)]),
        "progress": review.progress(),
        **review.judged(),
    }
