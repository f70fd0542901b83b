"""Joining the answers for a file's batches into the answer for the whole file."""

import re
from collections.abc import Iterable, Sequence
from typing import TypeVar

from treeproof_client._batches import Batch
from treeproof_client._groups import joined_groups
from treeproof_client._results import (
    Diagram,
    Remark,
    ScoredSentence,
    Scores,
    Suspect,
    amount,
    rank_of,
)

_Placed = TypeVar("_Placed", Diagram, Remark, ScoredSentence, Suspect)
_ON_DEPS = " in the DEPS of "


def joined_scores(
    parts: Sequence[tuple[Batch, Scores]], top: int | str | None, suspects_only: bool
) -> Scores:
    _renumber(parts)
    scores = parts[-1][1]
    scores.sentences = joined((batch, part.sentences) for batch, part in parts)
    scores.groups = joined_groups((batch, part.groups) for batch, part in parts)
    scores.problems = joined((batch, part.problems) for batch, part in parts)
    scores.warnings = distinct(joined((batch, part.warnings) for batch, part in parts))
    scores.selected = sorted(joined((batch, part.selected) for batch, part in parts), key=rank_of)
    if top is not None:
        del scores.selected[amount(str(top), sum(len(each.words) for each in scores.sentences)) :]
    if suspects_only:
        scores.sentences, scores.groups = [], []
    return scores


def _renumber(parts: Sequence[tuple[Batch, Scores]]) -> None:
    """Count each batch's sentences on from the batch before, without those that it borrowed."""
    before = 0
    for batch, part in parts:
        items: list[ScoredSentence | Remark | Suspect] = [*part.sentences, *part.problems]
        counted = [each for each in items if each.index is not None]
        borrowed = sum(not batch.owns(each.line) for each in counted)
        before = before if batch.first_line > 1 else 0
        for each in [*counted, *part.selected]:
            if each.index is not None:
                each.index += before - borrowed
        before += len(counted) - borrowed


def joined(parts: Iterable[tuple[Batch, list[_Placed]]]) -> list[_Placed]:
    """Join the items about each batch's own lines, and give them their positions in the file."""
    whole = []
    for batch, items in parts:
        for item in items:
            if batch.owns(item.line):
                if item.line:
                    item.file, item.line = batch.file, batch.line_in_file(item.line)
                whole.append(item)
    return whole


def distinct(warnings: Iterable[Remark]) -> list[Remark]:
    """Keep the first warning of each kind in each file, and every warning about an edge in DEPS."""
    firsts: dict[object, Remark] = {}
    for number, warning in enumerate(warnings):
        kind = number if _ON_DEPS in warning.message else (warning.file, kind_of(warning.message))
        firsts.setdefault(kind, warning)
    return [*firsts.values()]


def kind_of(message: str) -> str:
    """Remove a message's numbers and examples, which differ between batches for the same fault."""
    return re.sub(r'[0-9]+|\(".*"\)', "", message)
