"""Reading decisions from an audit's JSON, or from the log of a review."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from treeproof.audit.stored import load
from treeproof.errors import InputError
from treeproof.formats.conll.sentence import Sentence
from treeproof.trees.corrections import AuditedColumn, Column, Correction

# The text that may stand in a cell of any CoNLL format.
CELL = r'\A[^\s"\x00-\x1f\x7f]{1,100}\Z'
# A lemma may also have quotes and inner spaces, and features can be long.
WIDE_CELL = r"\A(?!\s)[^\x00-\x1f\x7f\x85\u2028\u2029]{1,1000}(?<!\s)\Z"
Cell = Annotated[str, Meta(pattern=CELL)]
WideCell = Annotated[str, Meta(pattern=WIDE_CELL)]
# The columns that a revision can change besides the arc and the tag.
OTHER_CELLS: tuple[Column, ...] = ("lemma", "xpos", "feats")


class StoredRevision(Struct, omit_defaults=True):
    """A word's new arc and any other new cells, as decision files and reviews store them."""

    head: Annotated[int, Meta(ge=0)]
    deprel: Cell
    tag: Cell | None = None
    lemma: WideCell | None = None
    xpos: WideCell | None = None
    feats: WideCell | None = None

    @property
    def other_cells(self) -> dict[Column, str]:
        return {column: value for column in OTHER_CELLS if (value := getattr(self, column))}

    def arc(self, word: int) -> Correction:
        return Correction.of_arc(word, self.head, self.deprel)

    def corrections(self, word: int, sentence: Sentence) -> list[Correction]:
        tags = [Correction(word, sentence.tag_column, self.tag)] if self.tag else []
        return [self.arc(word), *tags, *(Correction(word, *c) for c in self.other_cells.items())]


class NewValue(Struct):
    value: WideCell


class _Companion(NewValue):
    column: Column
    head: Annotated[int, Meta(ge=0)] | None = None

    def __post_init__(self) -> None:
        if (self.column == "arc") != (self.head is not None):
            raise ValueError("The arc needs a `head`, and no other column takes one")


class _Place(Struct, omit_defaults=True):
    """What identifies one copy of a sentence."""

    sent_id: str | None = None
    checksum: str | None = None
    file: str | None = None


class Decision(_Place, kw_only=True):
    """A finding, with what a person has decided about it, if anything.

    `head`, `deprel`, `tag` and the cells in `given` are those that the word had when it was found.
    """

    word: Annotated[int, Meta(ge=1)]
    # Only this tells apart masked sentences that have the same tree and no id.
    line: int | None = None
    form: str
    head: int
    deprel: str
    revision: StoredRevision | None = None
    decision: Literal["accept", "change", "keep", "skip"] | None = None
    id: str = ""
    kind: str = ""
    tag: str | None = None
    forms: tuple[str, ...] | None = None
    copies: list[_Place] = []
    column: AuditedColumn = "arc"
    correction: NewValue | None = None
    together: list[_Companion] = []
    given: dict[Column, str] = {}
    narrow_kind: str = ""

    def __post_init__(self) -> None:
        if self.correction and self.column in ("arc", "subtype"):
            raise ValueError("A `correction` needs its `column`, and an arc takes a `revision`")
        if "arc" in self.given:
            raise ValueError("The given arc is in `head` and `deprel`")

    @property
    def is_change(self) -> bool:
        return bool(self.revision or self.correction)

    @property
    def places(self) -> list[_Place]:
        return [self, *self.copies]

    def corrections(self, sentence: Sentence) -> list[Correction]:
        found = self.revision.corrections(self.word, sentence) if self.revision else []
        if self.correction and self.column != "arc" and self.column != "subtype":
            found.append(Correction(self.word, self.column, self.correction.value))
        others = [Correction(self.word, c.column, c.value, c.head) for c in self.together]
        return found and found + others

    def originals(self) -> list[Correction]:
        """Return what the word had in the columns that the decision is about."""
        cells = [Correction(self.word, *each) for each in self.given.items()]
        columns = {self.column, *(each.column for each in self.together)}
        if self.revision or columns & {"arc", "subtype"}:
            cells.append(Correction.of_arc(self.word, self.head, self.deprel))
        return cells


class _File(Struct):
    findings: list[Decision] | None = None
    decisions: list[Decision] | None = None


def read_decisions(text: str, file: str) -> list[Decision]:
    """Where the file has several decisions on one cell, only the last one counts."""
    what = "a file of decisions. Give the JSON of `treeproof audit`, or the log of a review"
    content = load(text, _File, file, what)
    decisions = content.decisions if content.findings is None else content.findings
    if decisions is None:
        raise InputError(f"This is not {what}.", file=file)
    last = {(d.file, d.sent_id, d.checksum, d.word, d.column): d for d in decisions}
    return [*last.values()]
