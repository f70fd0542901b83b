"""The items of a review's queue, and the filters that select them."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from treeproof.json_objects import Json
from treeproof.review.stored.history import History
from treeproof.review.stored.sentences import WHOLE_SENTENCE, Item, StoredFinding, StoredSentence

STATUSES = ("open", "skipped", "kept", "corrected")
# What the suggestion changes.
CHANGES = ("label", "head", "both", "tag", "feats", "lemma", "xpos", "none")
_OPENING_WORDS = 8


class Filter(NamedTuple):
    """An empty field lets any item pass."""

    status: str = ""
    label: str = ""
    change: str = ""
    group: str = ""


def filters(sentence: StoredSentence, item: Item, history: History) -> Iterator[Filter]:
    """Yield every filter that the item passes.

    Filters look at the word as it was uploaded, so a decision changes nothing but its status.
    """
    finding = sentence.scores.finding(item.word)
    labels = [sentence.tree.deprels[item.word - 1]] if finding else []
    changes, groups = ([change_of(sentence, finding)], finding.groups) if finding else ([], [])
    values = [history.status(item.word)], labels, changes, groups
    return (Filter(*each) for each in product(*({"", *own} for own in values)))


def change_of(sentence: StoredSentence, finding: StoredFinding) -> str:
    if not (wanted := finding.suggestion):
        return "none"
    moves = wanted.head != sentence.tree.heads[finding.word - 1]
    if wanted.deprel != sentence.tree.deprels[finding.word - 1]:
        return "both" if moves else "label"
    cells = (name for name in ("tag", "feats", "lemma", "xpos") if getattr(wanted, name))
    return "head" if moves else next(cells, "none")


def describe(sentence: StoredSentence, item: Item, history: History) -> Json:
    """Return what the page shows in the item's row of the queue."""
    tree, finding = sentence.tree, sentence.scores.finding(item.word)
    shown: Json = {"rank": item.rank, "sentence": sentence.number, "word": item.word}
    shown["status"] = history.status(item.word)
    if item.word == WHOLE_SENTENCE or not finding:
        opening = " ".join(tree.forms[:_OPENING_WORDS]) + " …" * (len(tree) > _OPENING_WORDS)
        return shown | {"form": opening}
    return shown | {
        "form": tree.forms[item.word - 1],
        "deprel": tree.deprels[item.word - 1],
        "probability": finding.probability,
        "suggestion": finding.suggestion,
        "change": change_of(sentence, finding),
        "groups": finding.groups,
    }
