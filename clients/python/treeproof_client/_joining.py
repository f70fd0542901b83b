"""Joining the answers for a file's batches into the answer for the whole file."""

import re
from collections.abc import Iterable, Sequence, Sized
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
_Indexed = Remark | ScoredSentence | Suspect
_ON_DEPS = " in the DEPS of "


def joined_scores(
    parts: Sequence[tuple[Batch, Scores]], top: int | str | None, suspects_only: bool
) -> Scores:
    numbering = Numbering()
    for batch, part in parts:
        items: list[_Indexed] = [*part.sentences, *part.problems, *part.selected]
        numbering.renumber(batch, items, with_skipped(part.sentences, part.problems))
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


class Numbering:
    """Counts each batch's sentences on from the batch before. Give it the batches in order."""

    def __init__(self) -> None:
        self._before = 0

    def renumber(self, batch: Batch, items: Sequence[_Indexed], sentences: int) -> None:
        """`sentences` is how many the server found in the batch, with the broken and borrowed."""
        if batch.first_line == 1:
            self._before = 0
        # A later batch borrows the file's first sentence, and any broken ones that follow it.
        indices = [each.index or 0 for each in items if not batch.owns(each.line)]
        borrowed = max(indices, default=0) + 1 if batch.first_line > 1 else 0
        for each in items:
            if each.index is not None:
                each.index += self._before - borrowed
        self._before += sentences - borrowed


def with_skipped(read: Sized, problems: Iterable[Remark]) -> int:
    return len(read) + sum(problem.index is not None for problem in problems)


def joined(parts: Iterable[tuple[Batch, list[_Placed]]]) -> list[_Placed]:
    """Join the items about each batch's own lines, and give them their positions in the file."""
    whole = []
    for batch, items in parts:
        for item in items:
            if batch.owns(item.line):
                if item.line:
                    # The server names the file only if it is a member of an archive.
                    item.file, item.line = item.file or batch.file, batch.line_in_file(item.line)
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
