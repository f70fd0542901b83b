"""What people have decided about findings: an audit's JSON, or the log of a review."""

from collections.abc import Collection, Sequence
from typing import Annotated, Literal, NamedTuple

from msgspec import Meta, Struct
from msgspec.structs import replace

from treeproof.audit.stored import load
from treeproof.errors import InputError, quote

# What may stand in a cell of any CoNLL format.
CELL = r'\A[^\s"\x00-\x1f\x7f]{1,100}\Z'
Cell = Annotated[str, Meta(pattern=CELL)]


class Revision(Struct, omit_defaults=True):
    head: Annotated[int, Meta(ge=0)]
    deprel: Cell
    # In UPOS, or in XPOS where the sentence has no UPOS.
    tag: Cell | None = None


class _Copy(Struct):
    sent_id: str | None = None
    checksum: str | None = None
    file: str | None = None


class Decision(_Copy, kw_only=True):
    word: Annotated[int, Meta(ge=1)]
    form: str
    head: int
    deprel: str
    revision: Revision | None = None
    decision: Literal["accept", "change", "keep", "skip"] | None = None
    id: str = ""
    kind: str = ""
    tag: str | None = None
    forms: tuple[str, ...] | None = None
    copies: list[_Copy] = []

    @property
    def places(self) -> list[_Copy]:
        return [self, *self.copies]


class _File(Struct):
    findings: list[Decision] | None = None
    decisions: list[Decision] | None = None


def read_decisions(text: str, file: str) -> list[Decision]:
    """Of several on one word, the last."""
    what = "a file of decisions. Give the JSON of `treeproof audit`, or the log of a review"
    content = load(text, _File, file, what)
    decisions = content.decisions if content.findings is None else content.findings
    if decisions is None:
        raise InputError(f"This is not {what}.", file=file)
    last = {(d.file, d.sent_id, d.checksum, d.word): d for d in decisions}
    return [*last.values()]


class Choice(NamedTuple):
    # Each has a revision, or else is to be marked as intended.
    decisions: list[Decision]
    # How many are accepted, but suggest nothing.
    idle: int
    # Chosen or not. An earlier run may have carried them out.
    known: Sequence[Decision]


def choose(
    decisions: Sequence[Decision],
    accept: Collection[str] = (),
    keep: Collection[str] = (),
    mark_kept: bool = False,
) -> Choice:
    """`accept` and `keep` are ids of findings or kinds. With no word on any, all are accepted."""
    if unknown := sorted({*accept, *keep} - {n for d in decisions for n in (d.id, d.kind)}):
        raise InputError(f"No finding and no kind has the id {quote(unknown[0])}.")
    takes_all = not (accept or keep or any(each.decision for each in decisions))

    def verdict(each: Decision) -> str | None:
        """What is said of a finding itself overrules what is said of its kind."""
        if each.id in keep:
            return "mark"
        if each.id in accept:
            return "accept"
        if each.decision in ("keep", "skip"):
            return "mark" if mark_kept and each.decision == "keep" else None
        if each.kind in keep and not each.decision:
            return "mark"
        return (
            "accept" if takes_all or each.kind in accept or (each.decision and not accept) else None
        )

    marked = [replace(each, revision=None) for each in decisions if verdict(each) == "mark"]
    accepted = [each for each in decisions if verdict(each) == "accept"]
    changes = [each for each in accepted if each.revision]
    return Choice(marked + changes, len(accepted) - len(changes), decisions)
