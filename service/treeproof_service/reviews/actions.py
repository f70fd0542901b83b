"""Saving and undoing actions.

A writer names the version that they saw, so that nobody's decision is overwritten.
"""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from treeproof.audit.findings import digest
from treeproof.errors import InputError, quote
from treeproof.json_objects import Json
from treeproof.review import views
from treeproof.review.editing.actions import Action, normalised
from treeproof.review.stored.groups import GroupSummary
from treeproof.review.stored.history import History, Step
from treeproof.review.stored.sentences import StoredSentence
from treeproof_service.reviews.review import Review, require_phrase
from treeproof_store.errors import ConflictError, NotFoundError
from treeproof_store.reviews.decisions import ActionRecord, HistoryUpdate
from treeproof_store.reviews.store import now


def decide(review: Review, id: str, action: Action) -> Json:
    """The sender chooses `id`, so that an action that is sent twice is carried out once."""
    numbers, groups = [s.sentence for s in action.sentences], [g.group for g in action.groups]
    record = ActionRecord(digest(action), numbers, groups)
    if not numbers + groups or len({*numbers, *groups}) < len(numbers) + len(groups):
        raise InputError("Name at least one sentence or group, and none of them twice.")
    if not (previous := review.decisions.record(id)):
        try:
            _commit(review, id, None, record, [*_updates_to_do(review, id, action)])
        except ConflictError:
            # The action that came first may have been a duplicate of this one.
            if not (previous := review.decisions.record(id)):
                raise
    if previous and previous != record:
        fate = "has been undone" if previous.digest == record.digest else "was another"
        raise ConflictError(f"The action {quote(id)} {fate}. Give a new action a new id.")
    return _outcome(review, id, record)


def undo(review: Review, id: str) -> Json:
    if not (record := review.decisions.record(id)):
        raise NotFoundError(f"The review has no action {quote(id)}.")
    if not record.undone:
        _commit(
            review,
            id,
            record,
            replace(record, undone=True),
            [*_updates_to_undo(review, id, record)],
        )
    return _outcome(review, id, record)


def _updates_to_do(review: Review, id: str, action: Action) -> Iterator[HistoryUpdate]:
    step = Step(id, action.author, now())
    sentences = review.sentences([each.sentence for each in action.sentences])
    for wanted, (sentence, history) in zip(action.sentences, sentences, strict=True):
        _require_version(sentence, history, wanted.version)
        choices = normalised(sentence, history, wanted.words)
        yield _update(sentence, history, [*history.steps, replace(step, choices=choices)])
    histories = review.decisions.histories(each.group for each in action.groups)
    for judged, history in zip(action.groups, histories, strict=True):
        summary = review.documents.summary(judged.group)
        require_phrase(summary, judged.phrase)
        _require_version(summary, history, judged.version)
        applied = bool(action.sentences)
        verdict = replace(step, verdict=judged.verdict, phrase=judged.phrase, applied=applied)
        yield _update(summary, history, [*history.steps, verdict])


def _updates_to_undo(review: Review, id: str, record: ActionRecord) -> Iterator[HistoryUpdate]:
    subjects: list[StoredSentence | GroupSummary] = [*review.documents.sentences(record.sentences)]
    subjects += map(review.documents.summary, record.groups)
    histories = review.decisions.histories([*record.sentences, *record.groups])
    for subject, history in zip(subjects, histories, strict=True):
        steps = [step for step in history.steps if step.id != id]
        # Only the last step can be undone, because a later change to the tree may depend on it.
        if isinstance(subject, StoredSentence) and steps != history.steps[: len(steps)]:
            raise ConflictError(
                f"{history.steps[-1].author} has decided on {_name(subject)} since, so nothing was "
                "undone. Undo that first, or keep the word as it was uploaded."
            )
        yield _update(subject, history, steps)


def _update(
    subject: StoredSentence | GroupSummary, history: History, steps: list[Step]
) -> HistoryUpdate:
    return HistoryUpdate(subject, history, History(history.version + 1, steps))


def _require_version(subject: StoredSentence | GroupSummary, history: History, seen: int) -> None:
    if history.version != seen:
        who = history.steps[-1].author if history.steps else "Someone"
        raise ConflictError(
            f"{who} has decided on {_name(subject)} meanwhile, so nothing was saved. Look at it as "
            "it is now, and decide again."
        )


def _name(subject: StoredSentence | GroupSummary) -> str:
    return (
        f"sentence {subject.number}"
        if isinstance(subject, StoredSentence)
        else f"group {subject.id}"
    )


def _commit(
    review: Review,
    id: str,
    previous: ActionRecord | None,
    record: ActionRecord,
    updates: Sequence[HistoryUpdate],
) -> None:
    sentences = [
        (sentence, after) for sentence, _, after in updates if isinstance(sentence, StoredSentence)
    ]
    scores = review.rescored(sentences)
    for sentence, after in sentences:
        after.scores = scores.get(sentence.number)
    if not review.decisions.commit(id, previous, record, updates):
        raise ConflictError(
            "Someone else decided on the same thing at the same moment, so nothing was saved. "
            "Look at it as it is now, and decide again."
        )


def _outcome(review: Review, id: str, record: ActionRecord) -> Json:
    summaries = map(review.documents.summary, record.groups)
    return {
        "id": id,
        "sentences": [
            views.describe_sentence(*each) for each in review.sentences(record.sentences)
        ],
        "groups": [
            *map(views.describe_summary, summaries, review.decisions.histories(record.groups))
        ],
        "progress": review.progress(),
        **review.judged(),
    }
