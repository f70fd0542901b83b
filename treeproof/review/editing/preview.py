"""Previewing the changes that would give every instance of a dependency group one variant."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Annotated

from msgspec import Struct

from treeproof.decisions.records import StoredRevision
from treeproof.json_objects import Json
from treeproof.review.editing.actions import SentenceChoices, obstacle_to
from treeproof.review.editing.patterns import Pattern
from treeproof.review.stored.groups import GroupSummary, Instance, Phrase
from treeproof.review.stored.history import History, Step, WordChoice, edited
from treeproof.review.stored.sentences import StoredSentence, annotation_of, tags_of
from treeproof.trees.tree import Tree

# An action is stored by one request and one Redis script. The next preview shows the rest.
MOST_SENTENCES = 1000

# Gives a sentence and its history, by its number.
FetchSentence = Callable[[int], tuple[StoredSentence, History]]


class Preview(Struct):
    sentences: Annotated[list[SentenceChoices], "Send these in an action to carry it out."]
    changes: Annotated[list[Json], "Each `instance`, with its `words` before and after."]
    left: Annotated[list[Json], "Each `instance` that would be left alone, with the `reason`."]
    more: Annotated[bool, "Whether a further preview will have more, after this one is done."] = (
        False
    )


class _LeftAloneError(Exception):
    """An instance cannot be changed. The message tells the reviewer why."""


def preview_variant(
    group: GroupSummary,
    phrases: Sequence[Phrase],
    side: int,
    fetch: FetchSentence,
    pos: str,
    applied: Collection[str],
) -> Preview:
    """`side` is the index of the pattern that was judged to be right.

    `applied` are the actions that gave this group a variant before. Their changes may be replaced,
    but no other decision.
    """
    right, wrong = (Pattern(group.patterns[n], group.check) for n in (side, 1 - side))
    found = Preview([], [], [])
    planned: dict[int, SentenceChoices] = {}
    for instance, example in _instances(phrases, side, fetch):
        sentence, history = fetch(instance.sentence or 0)
        if len(planned) == MOST_SENTENCES and sentence.number not in planned:
            found.more = True
            break
        plan = planned.get(sentence.number, SentenceChoices(sentence.number, history.version, []))
        so_far = History(steps=[*history.steps, Step("", "", "", plan.words)])
        tree = edited(sentence, so_far)
        if right.matches(tree, instance, pos):
            continue
        try:
            if not wrong.matches(tree, instance, pos):
                raise _LeftAloneError("It has been given a third analysis.")
            choices = _choices(right, sentence.tree, tree, instance, example, pos)
            _require_possible(sentence, so_far, choices, applied)
        except _LeftAloneError as error:
            found.left.append({"instance": instance, "reason": str(error)})
            continue
        plan.words += choices
        planned[sentence.number] = plan
        found.changes.append({"instance": instance, "words": [_shown(tree, c) for c in choices]})
    found.sentences = [*planned.values()]
    return found


def _instances(
    phrases: Sequence[Phrase], side: int, fetch: FetchSentence
) -> Iterator[tuple[Instance, tuple[Tree, Instance] | None]]:
    """Yield each instance that lacks the right variant, with an example that has it, or None."""
    for phrase in phrases:
        first = next(iter(phrase.variants[side].instances), None)
        example = (edited(*fetch(first.sentence or 0)), first) if first else None
        for instance in phrase.variants[1 - side].instances + phrase.others:
            yield instance, example


def _choices(
    right: Pattern,
    uploaded: Tree,
    tree: Tree,
    instance: Instance,
    example: tuple[Tree, Instance] | None,
    pos: str,
) -> list[WordChoice]:
    annotations = right.annotations_for(tree, instance, example)
    if right.matches(uploaded, instance, pos):
        # It gets its own analysis back, with the heads outside the phrase that no pattern holds.
        annotations = {
            word: annotation_of(uploaded, word)
            for word in right.words(instance)
            if not annotations or annotations[word] != annotation_of(tree, word)
        }
    if annotations is None:
        raise _LeftAloneError("A word needs a head outside the phrase. Choose it in the sentence.")
    if tree.tags(pos) != tags_of(tree):
        raise _LeftAloneError("The variants were compared by XPOS, and a review changes UPOS.")
    changed = {
        word: each for word, each in annotations.items() if each != annotation_of(tree, word)
    }
    return [WordChoice(word, "change", StoredRevision(*each)) for word, each in changed.items()]


def _require_possible(
    sentence: StoredSentence, history: History, choices: list[WordChoice], applied: Collection[str]
) -> None:
    latest_choices = history.latest_choices()
    for choice in choices:
        if not history.is_decided(choice.word):
            continue
        for step in latest_choices[choice.word].step, *history.agreements(choice.word):
            if step.id not in applied:
                author = step.author or "Another instance"
                raise _LeftAloneError(f"{author} has already decided word {choice.word}.")
    if cause := obstacle_to(sentence, history, choices):
        raise _LeftAloneError(f"The change would {cause}.")


def _shown(tree: Tree, choice: WordChoice) -> Json:
    def described(head: int, deprel: str, tag: str | None) -> Json:
        form = tree.forms[head - 1] if head else None
        return {"head": head, "head_form": form, "deprel": deprel, "tag": tag}

    wanted = choice.revision
    assert wanted
    return {
        "word": choice.word,
        "form": tree.forms[choice.word - 1],
        "before": described(*annotation_of(tree, choice.word)),
        "after": described(wanted.head, wanted.deprel, wanted.tag),
    }
