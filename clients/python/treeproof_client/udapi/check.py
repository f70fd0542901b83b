"""`udapy .treeproof_client.udapi.Check grammar=en`"""

from collections.abc import Iterable
from os import PathLike
from typing import Any

from udapi.core.block import Block
from udapi.core.document import Document
from udapi.core.node import Node
from udapi.core.root import Root

from treeproof_client._checker import Checker, Lines, Repair, Settings, row
from treeproof_client._results import ScoredWord

_PREFIX, _BUG = "Treeproof", "treeproof-"
# The keys that `treeproof check` writes in MISC. A second run replaces them.
_KEYS = ("Score", "Head", "Deprel", "RevisionScore", "Tag", "Reason", "Rank")
_ESCAPES = str.maketrans({"|": r"\p", " ": r"\s", "\t": r"\t", "\n": r"\n", "\r": r"\r"})
_SWITCHES = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}


class Check(Block):  # type: ignore[misc]
    """Gives each suspect word its results, and a code in `Bug` that Udapi's viewers highlight.

    The suspects are the flagged words, or those that score `threshold` or less.
    """

    def __init__(
        self,
        *,
        grammar: str | None = None,
        server: str | None = None,
        grammar_file: str | PathLike[str] | None = None,
        method: str | None = None,
        profile: str | None = None,
        reasons: bool = False,
        repair: bool = False,
        lead: float | None = None,
        threshold: float | None = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        # udapy passes each value as a string, or as an integer if it looks like one.
        settings = Settings(
            grammar=None if grammar is None else str(grammar),
            server=server,
            grammar_file=grammar_file,
            method=method,
            profile=None if profile is None else str(profile),
            reasons=_switch("reasons", reasons),
            repair=_switch("repair", repair),
            lead=None if lead is None else float(lead),
        )
        self._checker = Checker(settings)
        self._threshold = None if threshold is None else float(threshold)
        self._signature: str | None = None

    def process_document(self, document: Document) -> None:
        self._check([tree for tree in list(document.trees) if self._should_process_tree(tree)])

    def process_tree(self, tree: Root) -> None:
        self._check([tree])

    def _check(self, trees: list[Root]) -> None:
        found = self._checker.check([_lines(tree) for tree in trees], self._signature)
        for tree, checked in zip(trees, found, strict=True):
            self._signature = self._signature or checked.signature
            _repair(tree, checked.repairs)
            for node, word in zip(tree.descendants, checked.words, strict=False):
                is_suspect = word.flagged or word.likelier_tag is not None
                if self._threshold is not None:
                    is_suspect = word.score <= self._threshold
                _mark(node, word if is_suspect else None)


def _switch(name: str, value: object) -> bool:
    if str(value).lower() not in _SWITCHES:
        raise ValueError(f"{name} is {value!r}. Set it to 1 or 0.")
    return _SWITCHES[str(value).lower()]


def _lines(tree: Root) -> Lines:
    return [
        row(
            n.ord,
            n.form,
            n.lemma,
            n.upos,
            n.xpos,
            n.feats,
            n.parent.ord,
            n.deprel,
            n.raw_deps,
            n.misc,
        )
        for n in tree.descendants
    ]


def _repair(tree: Root, repairs: dict[int, Repair]) -> None:
    nodes = [tree, *tree.descendants]
    # The words move to the root first, since Udapi refuses a cycle even for a moment.
    for word in repairs:
        nodes[word].parent = tree
    for word, repair in repairs.items():
        node = nodes[word]
        node.parent, node.deprel, node.misc = nodes[repair.head], repair.deprel, repair.misc
        if repair.deps != (node.raw_deps or "_"):
            node.raw_deps = repair.deps


def _mark(node: Node, word: ScoredWord | None) -> None:
    """Write a word's results into MISC. With no word, only remove those of an earlier run."""
    # Udapi sorts MISC when it is touched, so it is left alone if nothing would change.
    if not word and _PREFIX.lower() not in str(node.misc).lower():
        return
    marks = dict(_marks(word)) if word else {}
    for key in _KEYS:
        node.misc[_PREFIX + key] = marks.get(key, "").translate(_ESCAPES)
    others = [code for code in str(node.misc["Bug"]).split(",") if not code.startswith(_BUG)]
    node.misc["Bug"] = ",".join(filter(None, [*others, _BUG + _code(word) if word else ""]))


def _marks(word: ScoredWord) -> Iterable[tuple[str, str]]:
    yield "Score", _number(word.score)
    if revision := word.revision:
        yield from [("Head", str(revision.head)), ("Deprel", revision.deprel)]
        yield "RevisionScore", _number(revision.score)
    yield from [("Tag", word.likelier_tag or ""), ("Reason", word.reason or "")]


def _code(word: ScoredWord) -> str:
    if word.revision:
        return "label" if word.revision.head == word.head else "head"
    return "tag" if word.likelier_tag else "score"


def _number(value: float) -> str:
    return f"{value:.8f}".rstrip("0").rstrip(".")
