"""The items of a review's queue, and the filters that select them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import NamedTuple

from treeproof.decisions.records import StoredRevision
from treeproof.json_objects import Json
from treeproof.review.stored.history import History
from treeproof.review.stored.sentences import WHOLE_SENTENCE, Item, StoredFinding, StoredSentence

STATUSES = ("open", "skipped", "kept", "corrected")
# What the suggestion changes.
CHANGES = ("label", "head", "both", "tag", "feats", "lemma", "xpos", "none")
# The filter offers only the groups with the most items. An item always links to its own groups.
_OFFERED_GROUPS = 100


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
    wanted = finding.suggestion
    return _change(sentence, finding.word, wanted.revision) if wanted else "none"


def _change(sentence: StoredSentence, word: int, wanted: StoredRevision) -> str:
    moves = wanted.head != sentence.tree.heads[word - 1]
    if wanted.deprel != sentence.tree.deprels[word - 1]:
        return "both" if moves else "label"
    cells = (name for name in ("tag", "feats", "lemma", "xpos") if getattr(wanted, name))
    return "head" if moves else next(cells, "none")


def standing(sentence: StoredSentence, item: Item, history: History) -> Json:
    """Return the item's status, and what was chosen for it by whom."""
    shown: Json = {"rank": item.rank, "word": item.word, "status": history.status(item.word)}
    if latest := history.latest_choices().get(item.word):
        shown["author"] = latest.step.author
        if revision := latest.choice.revision:
            shown |= {"chosen": revision, "chosen_change": _change(sentence, item.word, revision)}
    return shown


def describe(sentence: StoredSentence, item: Item, history: History) -> Json:
    """Return what the page shows in the item's row of the queue."""
    tree, finding = sentence.tree, sentence.scores.finding(item.word)
    shown = standing(sentence, item, history) | {"sentence": sentence.number}
    if item.word == WHOLE_SENTENCE or not finding:
        return shown | {"form": sentence.form_of(WHOLE_SENTENCE)}
    return shown | {
        "form": tree.forms[item.word - 1],
        "deprel": tree.deprels[item.word - 1],
        "probability": finding.probability,
        "suggestion": finding.suggestion,
        "change": change_of(sentence, finding),
        "groups": finding.groups,
    }


def filter_values(items: Iterable[tuple[StoredSentence, Item]], groups: Mapping[str, str]) -> Json:
    """Count the items for each value of each filter. `groups` has the text of those on offer."""
    lines = [describe(sentence, item, History()) for sentence, item in items]
    labels, changes = (
        Counter(line[key] for line in lines if key in line) for key in ("deprel", "change")
    )
    named = Counter(id for line in lines for id in line.get("groups", ()) if id in groups)
    return {
        "label": [{"value": v, "items": n} for v, n in labels.most_common()],
        "change": [{"value": v, "items": n} for v, n in changes.most_common()],
        "group": [
            {"value": id, "items": n, "text": groups[id]}
            for id, n in named.most_common(_OFFERED_GROUPS)
        ],
    }
