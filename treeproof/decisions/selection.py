"""Choosing the decisions to carry out, by `--accept`, `--keep` and `--mark-kept`."""

from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple

from msgspec.structs import replace

from treeproof.decisions.records import Decision
from treeproof.errors import InputError, quote


class ChosenDecisions(NamedTuple):
    # A word whose decision changes nothing is to be marked as intended.
    decisions: list[Decision]
    # How many findings were accepted although they suggest nothing.
    without_suggestion: int
    # All the decisions, including those not chosen, which an earlier run may have carried out.
    known: Sequence[Decision]


def choose(
    decisions: Sequence[Decision],
    accept: Collection[str] = (),
    keep: Collection[str] = (),
    mark_kept: bool = False,
) -> ChosenDecisions:
    """`accept` and `keep` hold ids of findings or of kinds.

    If neither they nor the decisions say anything about any finding, all findings are accepted.
    """
    ids = {id for each in decisions for id in (each.id, each.kind, each.narrow_kind)}
    if unknown := sorted({*accept, *keep} - ids):
        raise InputError(f"No finding and no kind has the id {quote(unknown[0])}.")
    accepts_all = not (accept or keep or any(each.decision for each in decisions))

    def action(each: Decision) -> Literal["accept", "mark"] | None:
        """What is said of a finding itself overrules what is said of its kind."""
        kinds = {each.kind, each.narrow_kind} - {""}
        if each.id in keep:
            return "mark"
        if each.id in accept:
            return "accept"
        if each.decision in ("keep", "skip"):
            return "mark" if mark_kept and each.decision == "keep" else None
        if kinds & {*keep} and not each.decision:
            return "mark"
        if accepts_all or kinds & {*accept} or (each.decision and not accept):
            return "accept"
        return None

    marked = [
        replace(each, revision=None, correction=None)
        for each in decisions
        if action(each) == "mark"
    ]
    accepted = [each for each in decisions if action(each) == "accept"]
    changes = [each for each in accepted if each.is_change]
    return ChosenDecisions(marked + changes, len(accepted) - len(changes), decisions)
