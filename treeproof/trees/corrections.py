"""What a method proposes for a word, and a change to any one column of a word.

`formats/conll/corrections.py` writes corrections into a file.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Literal, TypeVar

from treeproof.results import Result
from treeproof.trees.tree import Tree

# "arc" is HEAD and DEPREL, which change together.
Column = Literal["arc", "lemma", "upos", "xpos", "feats"]

_ATTRIBUTES: dict[Column, str] = {
    "arc": "deprels",
    "lemma": "lemmas",
    "upos": "upos",
    "xpos": "xpos",
    "feats": "feats",
}

AnyTree = TypeVar("AnyTree", bound=Tree)


class Correction(Result):
    """A new value for one column of one word. Words count from 1."""

    word: int
    column: Column
    # The whole new cell. For an arc, this is its label.
    value: str
    # Only an arc has a head, with 0 for the root.
    head: int | None = None
    # How well the new value is supported. A correction that a person gave has no score.
    score: float | None = None

    def __post_init__(self) -> None:
        if (self.column == "arc") != (self.head is not None):
            raise ValueError("A correction has a head if, and only if, its column is the arc.")

    @classmethod
    def of_arc(cls, word: int, head: int, deprel: str, score: float | None = None) -> "Correction":
        return cls(word, "arc", deprel, head, score)

    def changes(self, tree: Tree) -> bool:
        """Tell whether the tree has another value than this one."""
        row = self.word - 1
        has_value = getattr(tree, _ATTRIBUTES[self.column])[row] == self.value
        return not (has_value and self.head in (None, tree.heads[row]))


class Revision(Result, order=True):
    """Another head and label that a method proposes for a word."""

    head: int
    deprel: str
    score: float

    @classmethod
    def of(cls, correction: Correction) -> "Revision":
        if correction.head is None or correction.score is None:
            raise ValueError("Only a correction of an arc that has a score is a revision.")
        return cls(correction.head, correction.value, correction.score)

    def for_word(self, word: int) -> Correction:
        return Correction.of_arc(word, self.head, self.deprel, self.score)


# The revisions to make in one sentence, by word and in the order of the words.
Repairs = dict[int, Revision]


def corrections_of(repairs: Repairs) -> list[Correction]:
    return [revision.for_word(word) for word, revision in repairs.items()]


def corrected(tree: AnyTree, corrections: Iterable[Correction]) -> AnyTree:
    """Return a copy of the tree with the corrections made. Of two for one cell, the last wins.

    This does not check that the result is a valid tree.
    """
    columns: dict[str, Any] = {}

    def set_cell(attribute: str, word: int, value: str | int) -> None:
        if attribute not in columns:
            columns[attribute] = list(getattr(tree, attribute))
        columns[attribute][word - 1] = value

    for correction in corrections:
        set_cell(_ATTRIBUTES[correction.column], correction.word, correction.value)
        if correction.head is not None:
            set_cell("heads", correction.word, correction.head)
    return replace(tree, **columns)
