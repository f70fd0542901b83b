"""Reading decisions from an audit's JSON, or from the log of a review."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from treeproof.audit.stored import load
from treeproof.errors import InputError
from treeproof.formats.conll.sentence import Sentence
from treeproof.trees.corrections import Correction

# The text that may stand in a cell of any CoNLL format.
CELL = r'\A[^\s"\x00-\x1f\x7f]{1,100}\Z'
Cell = Annotated[str, Meta(pattern=CELL)]


class StoredRevision(Struct, omit_defaults=True):
    """A word's new arc and perhaps its new tag, as decision files and reviews store them."""

    head: Annotated[int, Meta(ge=0)]
    deprel: Cell
    tag: Cell | None = None

    def arc(self, word: int) -> Correction:
        return Correction.of_arc(word, self.head, self.deprel)

    def corrections(self, word: int, sentence: Sentence) -> list[Correction]:
        tags = [Correction(word, sentence.tag_column, self.tag)] if self.tag else []
        return [self.arc(word), *tags]


class _Place(Struct):
    """What identifies one copy of a sentence."""

    sent_id: str | None = None
    checksum: str | None = None
    file: str | None = None


class Decision(_Place, kw_only=True):
    """A finding, with what a person has decided about it, if anything.

    `head`, `deprel` and `tag` are those that the word had when it was found.
    """

    word: Annotated[int, Meta(ge=1)]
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

    @property
    def places(self) -> list[_Place]:
        return [self, *self.copies]

    @property
    def original_arc(self) -> Correction:
        return Correction.of_arc(self.word, self.head, self.deprel)


class _File(Struct):
    findings: list[Decision] | None = None
    decisions: list[Decision] | None = None


def read_decisions(text: str, file: str) -> list[Decision]:
    """Where the file has several decisions on one word, only the last one counts."""
    what = "a file of decisions. Give the JSON of `treeproof audit`, or the log of a review"
    content = load(text, _File, file, what)
    decisions = content.decisions if content.findings is None else content.findings
    if decisions is None:
        raise InputError(f"This is not {what}.", file=file)
    last = {(d.file, d.sent_id, d.checksum, d.word): d for d in decisions}
    return [*last.values()]
