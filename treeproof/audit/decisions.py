"""What people have decided about findings: an audit's JSON, or the log of a review."""

from collections.abc import Collection
from typing import Annotated, Literal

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
    consistency_groups: list[str] = []
    copies: list[_Copy] = []

    @property
    def names(self) -> set[str]:
        return {self.id, self.kind, *self.consistency_groups}

    @property
    def places(self) -> list[_Copy]:
        return [self, *self.copies]


class _File(Struct):
    findings: list[Decision] | None = None
    decisions: list[Decision] | None = None


def read_decisions(
    text: str,
    file: str,
    accept: Collection[str] = (),
    keep: Collection[str] = (),
    mark_kept: bool = False,
) -> list[Decision]:
    """Those that change a file. Where nothing says otherwise, every finding is accepted.

    `accept` and `keep` are ids of findings, kinds or groups.
    """
    what = "a file of decisions. Give the JSON of `treeproof audit`, or the log of a review"
    content = load(text, _File, file, what)
    decisions = content.decisions if content.findings is None else content.findings
    if decisions is None:
        raise InputError(f"This is not {what}.", file=file)
    known = {name for decision in decisions for name in decision.names}
    if unknown := sorted({*accept, *keep} - known):
        raise InputError(f"No finding, kind or group has the id {quote(unknown[0])}.", file=file)
    is_selective = keep or any(each.decision for each in decisions)
    chosen = []
    for each in decisions:
        if not each.names.isdisjoint(keep) or (each.decision == "keep" and mark_kept):
            chosen.append(replace(each, decision="keep", revision=None))
        elif each.revision and (
            not each.names.isdisjoint(accept)
            if accept
            else each.decision in ("accept", "change") or not is_selective
        ):
            chosen.append(replace(each, decision="accept"))
    return chosen
