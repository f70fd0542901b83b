"""Adding a step to a history, or undoing one, while other people work on the same sentence.

Two decisions conflict only if one would silently replace the other, or if together they would
break the tree. Anything else is merged.
"""

from msgspec.structs import replace

from treeproof.errors import InputError, quote
from treeproof.formats.conll.corrections import obstacle
from treeproof.review.editing.actions import GroupChoice, SentenceChoices, normalised
from treeproof.review.stored.history import AGREE, History, Step, UndoneStep, WordChoice
from treeproof.review.stored.sentences import WHOLE_SENTENCE, StoredSentence


class DecisionConflictError(Exception):
    """Someone else's decision is in the way. The message says whose, and on what."""


def with_choices(
    sentence: StoredSentence, history: History, wanted: SentenceChoices, step: Step
) -> History:
    changed = history.changed_since(wanted.version)
    if changed is None:
        raise _meanwhile(sentence, history, None)
    try:
        choices = normalised(sentence, history, wanted.words)
    except InputError as error:
        if changed:
            raise _meanwhile(sentence, history, max(changed), f" {error.message}") from None
        raise
    merged = [
        _merged(sentence, history, sent, choice, changed)
        for sent, choice in zip(wanted.words, choices, strict=True)
    ]
    step = replace(step, choices=merged)
    return history.followed_by([*history.steps, step], step.parts)


def _merged(
    sentence: StoredSentence,
    history: History,
    sent: WordChoice,
    choice: WordChoice,
    changed: set[int],
) -> WordChoice:
    """`sent` is the choice as it came, and `changed` are the words that its author has not seen."""
    if choice.decision == "skip":
        return choice
    # These mean whatever the sentence, or its suggestion, is at the moment.
    needs_all = choice.word == WHOLE_SENTENCE or (sent.decision == "accept" and not sent.revision)
    if needs_all and (others := changed - {choice.word}):
        raise _meanwhile(sentence, history, max(others))
    if WHOLE_SENTENCE in changed and history.revisions().get(choice.word) != choice.revision:
        raise _meanwhile(sentence, history, WHOLE_SENTENCE)
    if choice.word not in changed:
        return choice
    is_same = history.revisions().get(choice.word) == choice.revision
    if choice.decision != AGREE and history.is_decided(choice.word) and is_same:
        return WordChoice(choice.word, "agree")
    raise _meanwhile(sentence, history, choice.word)


def with_verdict(history: History, wanted: GroupChoice, step: Step) -> History:
    """A verdict that changes sentences rests on all of the group's other verdicts."""
    changed = history.changed_since(wanted.version)
    if changed is None or (wanted.phrase or 0) in changed or (changed and step.applied):
        who = history.steps[-1].author if history.steps else "Someone"
        raise DecisionConflictError(
            f"{who} has given a verdict on this group meanwhile, so nothing was saved. Look at it "
            "as it is now, and decide again."
        )
    step = replace(step, verdict=wanted.verdict, phrase=wanted.phrase)
    return history.followed_by([*history.steps, step], step.parts)


def without_action(history: History, undoing: Step, sentence: StoredSentence | None) -> History:
    """Undo an action in the history of a sentence, or with None in that of a group.

    `undoing` has the action's id, and says who undoes it and when.
    """
    position = next((n for n, step in enumerate(history.steps) if step.id == undoing.id), None)
    if position is None:
        return history.followed_by(history.steps, [])
    undone, later = history.steps[position], history.steps[position + 1 :]
    result = history.followed_by([*history.steps[:position], *later], undone.parts)
    result.undone = [*history.undone, UndoneStep(undone, undoing.author, undoing.time)]
    if sentence:
        _require_independent(sentence, undone, later, result)
    return result


def _require_independent(
    sentence: StoredSentence, undone: Step, later: list[Step], result: History
) -> None:
    def refusal(step: Step, word: int) -> DecisionConflictError:
        return DecisionConflictError(
            f"{step.author} has decided on {_name(sentence, word)} since, so nothing was undone."
        )

    relying = {*undone.parts, WHOLE_SENTENCE} if undone.parts else set()
    for step in reversed(later):
        for choice in step.choices:
            if choice.decision != "skip" and choice.word in relying:
                raise refusal(step, choice.word)
    arcs = [revision.arc(word) for word, revision in result.revisions().items()]
    if obstacle(sentence.uploaded, arcs):
        last = next(step for step in reversed(later) if step.parts)
        raise refusal(last, last.parts[0])


def _meanwhile(
    sentence: StoredSentence, history: History, word: int | None, consequence: str = ""
) -> DecisionConflictError:
    steps = [step for step in history.steps if word is None or word in step.parts]
    what = f"{steps[-1].author} has decided" if steps else "There has been a change"
    return DecisionConflictError(
        f"{what} on {_name(sentence, word)} meanwhile, so nothing was saved.{consequence} Look at "
        "it as it is now, and decide again."
    )


def _name(sentence: StoredSentence, word: int | None) -> str:
    place = sentence.places[0]
    what = quote(sentence.form_of(word)) if word else "the sentence"
    return f"{what} ({place.file}:{place.line})"
