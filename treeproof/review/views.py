"""A sentence and a group in the shape of the JSON that users get."""

from collections.abc import Iterable

from msgspec.structs import asdict

from treeproof.json_objects import Json
from treeproof.review.stored.groups import GroupSummary, Phrase
from treeproof.review.stored.history import History, Step, edited
from treeproof.review.stored.sentences import StoredSentence, whole_annotation


def describe_sentence(sentence: StoredSentence, history: History) -> Json:
    """Describe the sentence with all its decisions applied."""
    tree, scores, latest_choices = (
        edited(sentence, history),
        history.scores or sentence.scores,
        history.latest_choices(),
    )
    words = []
    for id, (form, misc) in enumerate(zip(tree.forms, tree.misc, strict=True), 1):
        now, before = whole_annotation(tree, id), whole_annotation(sentence.tree, id)
        word: Json = {"id": id, "form": form, **now}
        if scores.probabilities:
            word["error_probability"] = scores.probabilities[id - 1]
        if "SpaceAfter=No" in misc or id in sentence.joined:
            word["space_after"] = False
        if now != before:
            word["uploaded"] = before
        words.append(word)
    return {
        "sentence": sentence.number,
        "version": history.version,
        "places": sentence.places,
        "comments": sentence.comments,
        "words": words,
        "doubts": scores.findings,
        "rescored": history.scores is not None,
        "items": [asdict(item) | {"status": history.status(item.word)} for item in sentence.items],
        "decisions": [
            {"word": word, "decision": choice.decision, **attribution(step)}
            for word, (choice, step) in latest_choices.items()
        ],
    }


def describe_summary(summary: GroupSummary, history: History) -> Json:
    verdicts = history.verdicts()
    return asdict(summary) | {
        "version": history.version,
        "verdict": _verdict(verdicts.get(None)),
        "phrases_judged": len(verdicts.keys() - {None}),
    }


def describe_group(summary: GroupSummary, phrases: Iterable[Phrase], history: History) -> Json:
    verdicts = history.verdicts()
    shown = [asdict(each) | {"verdict": _verdict(verdicts.get(each.number))} for each in phrases]
    return {"group": describe_summary(summary, history), "phrases": shown}


def _verdict(step: Step | None) -> Json | None:
    if not step:
        return None
    return {"verdict": step.verdict, **attribution(step)} | (
        {"applied": True} if step.applied else {}
    )


def attribution(step: Step) -> Json:
    """Say who made a step, when, and in which action."""
    return {"author": step.author, "time": step.time, "action": step.id}
