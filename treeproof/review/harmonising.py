"""The preview of giving every instance of a dependency group one variant."""

from collections.abc import Callable, Iterator, Sequence

from msgspec import Struct

from treeproof.decisions.records import StoredRevision
from treeproof.json_objects import Json
from treeproof.review.deciding import OnSentence, why_not
from treeproof.review.doubts import analysis
from treeproof.review.groups import Heading, Instance, Phrase
from treeproof.review.history import Choice, History, Step, edited
from treeproof.review.patterns import Pattern
from treeproof.review.sheets import Sheet, tags_of
from treeproof.trees.tree import Tree

# One action is one request and one script. The next preview has the rest.
MOST_SENTENCES = 1000

# A sentence's sheet and history, by its number.
Fetch = Callable[[int], tuple[Sheet, History]]


class Preview(Struct):
    # As an action takes them.
    sentences: list[OnSentence]
    # For people: each instance, with its words before and after or with why it is left alone.
    changes: list[Json]
    left: list[Json]
    more: bool = False


class _LeftError(Exception):
    pass


def preview(
    group: Heading, phrases: Sequence[Phrase], side: int, fetch: Fetch, pos: str
) -> Preview:
    """`side` is the index of the pattern that is right."""
    right, wrong = (Pattern(group.patterns[n], group.check) for n in (side, 1 - side))
    found = Preview([], [], [])
    planned: dict[int, OnSentence] = {}
    for instance, model in _instances(phrases, side, fetch):
        sheet, history = fetch(instance.sentence or 0)
        if len(planned) == MOST_SENTENCES and sheet.number not in planned:
            found.more = True
            break
        plan = planned.get(sheet.number, OnSentence(sheet.number, history.version, []))
        so_far = History(steps=[*history.steps, Step("", "", "", plan.words)])
        tree = edited(sheet, so_far)
        if right.holds(tree, instance, pos):
            continue
        try:
            if not wrong.holds(tree, instance, pos):
                raise _LeftError("It has been given a third analysis.")
            choices = _choices(right, tree, instance, model, pos)
            _require_possible(sheet, so_far, choices)
        except _LeftError as error:
            found.left.append({"instance": instance, "reason": str(error)})
            continue
        plan.words += choices
        planned[sheet.number] = plan
        found.changes.append({"instance": instance, "words": [_shown(tree, c) for c in choices]})
    found.sentences = [*planned.values()]
    return found


def _instances(
    phrases: Sequence[Phrase], side: int, fetch: Fetch
) -> Iterator[tuple[Instance, tuple[Tree, Instance] | None]]:
    """Those of the other variant, each with one of the right variant."""
    for phrase in phrases:
        first = next(iter(phrase.variants[side].instances), None)
        model = (fetch(first.sentence or 0)[0].tree, first) if first else None
        yield from ((instance, model) for instance in phrase.variants[1 - side].instances)


def _choices(
    right: Pattern, tree: Tree, instance: Instance, model: tuple[Tree, Instance] | None, pos: str
) -> list[Choice]:
    if (analyses := right.imposed(tree, instance, model)) is None:
        raise _LeftError("A word needs a head outside the phrase. Choose it in the sentence.")
    if tree.tags(pos) != tags_of(tree):
        raise _LeftError("The variants were compared by XPOS, and a review changes UPOS.")
    changed = {word: each for word, each in analyses.items() if each != analysis(tree, word)}
    return [Choice(word, "change", StoredRevision(*each)) for word, each in changed.items()]


def _require_possible(sheet: Sheet, history: History, choices: list[Choice]) -> None:
    standing = history.standing()
    for choice in choices:
        if history.status(choice.word) in ("kept", "corrected"):
            author = standing[choice.word].step.author or "Another instance"
            raise _LeftError(f"{author} has already decided word {choice.word}.")
    if cause := why_not(sheet, history, choices):
        raise _LeftError(f"The change would {cause}.")


def _shown(tree: Tree, choice: Choice) -> Json:
    def described(head: int, deprel: str, tag: str | None) -> Json:
        form = tree.forms[head - 1] if head else None
        return {"head": head, "head_form": form, "deprel": deprel, "tag": tag}

    wanted = choice.revision
    assert wanted
    return {
        "word": choice.word,
        "form": tree.forms[choice.word - 1],
        "before": described(*analysis(tree, choice.word)),
        "after": described(wanted.head, wanted.deprel, wanted.tag),
    }
