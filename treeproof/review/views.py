"""A sentence and a group in the shape of the JSON that users get."""

from collections.abc import Iterable

from msgspec.structs import asdict

from treeproof.json_objects import Json
from treeproof.review.doubts import analysis
from treeproof.review.groups import Heading, Phrase
from treeproof.review.history import History, Step, edited
from treeproof.review.sheets import Sheet

_ANALYSIS = "head", "deprel", "tag"


def sentence(sheet: Sheet, history: History) -> Json:
    """As it stands after all decisions."""
    tree, scores, standing = (
        edited(sheet, history),
        history.scores or sheet.scores,
        history.standing(),
    )
    words = []
    for id, (form, misc) in enumerate(zip(tree.forms, tree.misc, strict=True), 1):
        now, before = analysis(tree, id), analysis(sheet.tree, id)
        word: Json = {"id": id, "form": form, **dict(zip(_ANALYSIS, now, strict=True))}
        if scores.probabilities:
            word["error_probability"] = scores.probabilities[id - 1]
        if "SpaceAfter=No" in misc or id in sheet.joined:
            word["space_after"] = False
        if now != before:
            word["uploaded"] = dict(zip(_ANALYSIS, before, strict=True))
        words.append(word)
    return {
        "sentence": sheet.number,
        "version": history.version,
        "places": sheet.places,
        "comments": sheet.comments,
        "words": words,
        "doubts": scores.doubts,
        "rescored": history.scores is not None,
        "items": [asdict(item) | {"status": history.status(item.word)} for item in sheet.items],
        "decisions": [
            {"word": word, "decision": choice.decision, **signed(step)}
            for word, (choice, step) in standing.items()
        ],
    }


def heading(group: Heading, history: History) -> Json:
    verdicts = history.verdicts()
    return asdict(group) | {
        "version": history.version,
        "verdict": _verdict(verdicts.get(None)),
        "phrases_judged": len(verdicts.keys() - {None}),
    }


def group(about: Heading, phrases: Iterable[Phrase], history: History) -> Json:
    verdicts = history.verdicts()
    shown = [asdict(each) | {"verdict": _verdict(verdicts.get(each.number))} for each in phrases]
    return {"group": heading(about, history), "phrases": shown}


def _verdict(step: Step | None) -> Json | None:
    if not step:
        return None
    return {"verdict": step.verdict, **signed(step)} | ({"applied": True} if step.applied else {})


def signed(step: Step) -> Json:
    return {"author": step.author, "time": step.time, "action": step.id}
