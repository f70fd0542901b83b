"""A sentence and a group in the shape of the JSON that users get."""

from collections import Counter
from collections.abc import Iterable

from msgspec.structs import asdict

from treeproof.json_objects import Json
from treeproof.review import queue
from treeproof.review.spacing import words_without_space
from treeproof.review.stored.groups import Group, Instance, Phrase, instances_of
from treeproof.review.stored.history import History, Step, edited
from treeproof.review.stored.sentences import StoredSentence, whole_annotation

# A variant names the files that have most of its instances. Two annotators need two.
_NAMED_FILES = 2


def describe_sentence(sentence: StoredSentence, history: History) -> Json:
    """Describe the sentence with all its decisions applied."""
    tree, scores, latest_choices = (
        edited(sentence, history),
        history.scores or sentence.scores,
        history.latest_choices(),
    )
    words, joined = [], words_without_space(sentence)
    for id, form in enumerate(tree.forms, 1):
        now, before = whole_annotation(tree, id), whole_annotation(sentence.tree, id)
        word: Json = {"id": id, "form": form, **now}
        if scores.probabilities:
            word["error_probability"] = scores.probabilities[id - 1]
        if id in joined:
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
        "contractions": sentence.contractions,
        "doubts": scores.findings,
        "rescored": history.scores is not None,
        "items": [queue.standing(sentence, item, history) for item in sentence.items],
        "decisions": [
            {"word": word, "decision": choice.decision, **attribution(step)}
            | {"agreed": [*map(attribution, history.agreements(word))]}
            for word, (choice, step) in latest_choices.items()
        ],
        "history": describe_steps(history.steps),
    }


def describe_steps(steps: Iterable[Step]) -> list[Json]:
    """List all that these steps decided on a sentence's words, whether it stands or not."""
    return [
        {"word": each.word, "decision": each.decision, "revision": each.revision}
        | attribution(step)
        for step in steps
        for each in step.choices
    ]


def describe_summary(group: Group, history: History) -> Json:
    verdicts = history.verdicts()
    sides = [[i for each in group.phrases for i in each.variants[n].instances] for n in range(2)]
    return asdict(group.summary) | {
        "version": history.version,
        "verdict": _verdict(history, verdicts.get(None)),
        "phrases_judged": len(verdicts.keys() - {None}),
        "files": [*map(_files, sides)],
        "changed": sum(instance.changed for instance in instances_of(group)),
        "applications": [
            {"verdict": step.verdict, "phrase": step.phrase, **attribution(step)}
            for step in history.applications()
        ],
    }


def describe_group(group: Group, history: History, phrases: slice, instances: int) -> Json:
    """Describe some of a group's phrases, each with this many instances of a variant."""
    verdicts = history.verdicts()

    def described(phrase: Phrase) -> Json:
        variants = [
            asdict(each)
            | {"instances": each.instances[:instances], "files": _files(each.instances)}
            for each in phrase.variants
        ]
        return asdict(phrase) | {
            "variants": variants,
            "others": phrase.others[:instances],
            "verdict": _verdict(history, verdicts.get(phrase.number)),
        }

    shown = [*map(described, group.phrases[phrases])]
    return {"group": describe_summary(group, history), "phrases": shown}


def _files(instances: Iterable[Instance]) -> list[Json]:
    counts = Counter(each.file for each in instances)
    return [{"file": file, "count": count} for file, count in counts.most_common(_NAMED_FILES)]


def _verdict(history: History, step: Step | None) -> Json | None:
    if not step:
        return None
    shown = {"verdict": step.verdict, "agreed": [*map(attribution, history.seconded(step))]}
    return shown | attribution(step) | ({"applied": True} if step.applied else {})


def attribution(step: Step) -> Json:
    """Say who made a step, when, and in which action."""
    return {"author": step.author, "time": step.time, "action": step.id}
