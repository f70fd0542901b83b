"""What a method proposes for a word, and a change to any one column of a word.

`formats/conll/corrections.py` writes corrections into a file.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Literal, TypeVar, get_args

from treeproof.errors import check_choice
from treeproof.results import Result
from treeproof.trees.tree import Tree

# "arc" is HEAD and DEPREL, which change together.
Column = Literal["arc", "lemma", "upos", "xpos", "feats"]
# What can be proofread. A label's subtype is judged apart from its arc, but corrected with it.
AuditedColumn = Literal["arc", "subtype", "upos", "xpos", "feats", "lemma"]
AUDITED_COLUMNS: tuple[AuditedColumn, ...] = get_args(AuditedColumn)
# By default, a cell with this score or less is reported.
THRESHOLD = 0.7

_ATTRIBUTES: dict[AuditedColumn, str] = {
    "arc": "deprels",
    "subtype": "deprels",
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
        has_value = cells_of(tree, self.column)[self.word - 1] == self.value
        return not (has_value and self.head in (None, tree.heads[self.word - 1]))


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


def cells_of(tree: Tree, column: AuditedColumn) -> Sequence[str]:
    """For arcs and for subtypes, these are the labels."""
    cells: Sequence[str] = getattr(tree, _ATTRIBUTES[column])
    return cells


def chosen_columns(names: Iterable[str]) -> tuple[AuditedColumn, ...]:
    """Read names as users give them, such as "all" or "arc,UPOS", and put them in order."""
    texts = [names] if isinstance(names, str) else names
    chosen = {name.strip().lower() for text in texts for name in text.split(",")}
    for name in sorted(chosen):
        check_choice("column", name, ("all", *AUDITED_COLUMNS))
    return tuple(each for each in AUDITED_COLUMNS if each in chosen or "all" in chosen)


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
