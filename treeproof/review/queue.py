"""The items of the queue, and the filters that each passes."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from treeproof.json_objects import Json
from treeproof.review.history import History
from treeproof.review.sheets import WHOLE_SENTENCE, Doubt, Item, Sheet

STATUSES = ("open", "skipped", "kept", "corrected")
# What the suggestion changes.
CHANGES = ("label", "head", "both", "tag", "none")
_OPENING_WORDS = 8


class Filter(NamedTuple):
    """An empty field lets any item pass."""

    status: str = ""
    label: str = ""
    change: str = ""
    group: str = ""


def filters(sheet: Sheet, item: Item, history: History) -> Iterator[Filter]:
    """By the word as it was uploaded, so that a decision changes nothing but its status."""
    doubt = sheet.scores.doubt(item.word)
    labels = [sheet.tree.deprels[item.word - 1]] if doubt else []
    changes, groups = ([change_of(sheet, doubt)], doubt.groups) if doubt else ([], [])
    values = [history.status(item.word)], labels, changes, groups
    return (Filter(*each) for each in product(*({"", *own} for own in values)))


def change_of(sheet: Sheet, doubt: Doubt) -> str:
    if not (wanted := doubt.suggestion):
        return "none"
    moves = wanted.head != sheet.tree.heads[doubt.word - 1]
    if wanted.deprel != sheet.tree.deprels[doubt.word - 1]:
        return "both" if moves else "label"
    return "head" if moves else "tag"


def describe(sheet: Sheet, item: Item, history: History) -> Json:
    """Enough for a line of the queue."""
    tree, doubt = sheet.tree, sheet.scores.doubt(item.word)
    shown: Json = {"rank": item.rank, "sentence": sheet.number, "word": item.word}
    shown["status"] = history.status(item.word)
    if item.word == WHOLE_SENTENCE or not doubt:
        opening = " ".join(tree.forms[:_OPENING_WORDS]) + " …" * (len(tree) > _OPENING_WORDS)
        return shown | {"form": opening}
    return shown | {
        "form": tree.forms[item.word - 1],
        "deprel": tree.deprels[item.word - 1],
        "probability": doubt.probability,
        "suggestion": doubt.suggestion,
        "change": change_of(sheet, doubt),
        "groups": doubt.groups,
    }
