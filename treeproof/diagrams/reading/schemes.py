"""Telling the schemes apart by their labels."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from treeproof.diagrams.reading.tables import SPACY, STANFORD, UD, UD_VERSION_1, Action
from treeproof.errors import InputError, quote
from treeproof.trees.tree import Tree, base_label

TITLES = {"ud": "Universal Dependencies", "stanford": "Stanford dependencies", "spacy": "spaCy"}
SCHEMES = tuple(TITLES)
COLLAPSED = re.compile(r"(prepc?|conj)_(.+)").fullmatch
# CoreNLP's label for a word that has been collapsed into another's label.
ERASED = "erased"

_TABLES = {"ud": UD | UD_VERSION_1, "stanford": STANFORD, "spacy": SPACY}


@lru_cache(maxsize=4096)
def action_of(label: str, scheme: str) -> Action | None:
    table, label = _TABLES[scheme], label.lower()
    if scheme == "stanford" and (collapsed := COLLAPSED(label)):
        return table[collapsed[1]]
    if scheme == "stanford" and label == ERASED:
        return Action.MODIFIER
    if scheme == "ud" and label not in table:
        label = base_label(label)
    return table.get(label)


class SchemeDetector:
    """Gives each sentence the scheme that knows most of its labels.

    In a tie, the scheme that fits the whole input best wins.
    """

    def __init__(self, named: str | None = None) -> None:
        if named is not None and named not in SCHEMES:
            raise InputError(f"No scheme {quote(named)}. Choose one of {', '.join(SCHEMES)}.")
        self._named = named
        self._votes: Counter[str] = Counter()

    def observe(self, trees: Iterable[Tree]) -> None:
        labels: Counter[str] = Counter()
        for tree in trees:
            labels.update(tree.deprels)
        self._votes["spacy"] += labels["ROOT"]
        for label, count in labels.items():
            for scheme in SCHEMES:
                if action_of(label, scheme) and not (scheme == "ud" and label in UD_VERSION_1):
                    self._votes[scheme] += count

    def scheme_of(self, tree: Tree) -> str:
        if self._named:
            return self._named
        likeliest = sorted(SCHEMES, key=self._votes.__getitem__, reverse=True)
        labels, unknown = set(tree.deprels), {}
        for scheme in likeliest:
            unknown[scheme] = sum(action_of(label, scheme) is None for label in labels)
            if not unknown[scheme]:
                break
        return min(unknown, key=unknown.__getitem__)
