"""The sentences of an audit. A sentence that occurs several times with one tree counts once."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from treeproof.errors import InputError, LimitError, Remark
from treeproof.formats.conll.editor import is_intended
from treeproof.formats.conll.sentence import Batch, Sentence
from treeproof.trees.corrections import AuditedColumn, cells_of
from treeproof.trees.tree import is_masked


class Located(NamedTuple):
    file: str | None
    sentence: Sentence


@dataclass
class DistinctSentences:
    # The copies of each distinct tree. A finding is reported on the first.
    copies: list[list[Located]] = field(default_factory=list)
    problems: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)

    @classmethod
    def gather(
        cls, batches: Iterable[Batch], most_words: int, columns: Collection[AuditedColumn] = ()
    ) -> "DistinctSentences":
        """Copies of a sentence agree in their words, UPOS and arcs, and in these `columns`."""
        distinct, words = cls(), 0
        copies: dict[object, list[Located]] = {}
        sizes: Counter[str | None] = Counter()
        for batch in batches:
            distinct.problems += batch.problems
            distinct.warnings += batch.warnings
            sizes[batch.file] += len(batch.sentences)
            for each in batch.sentences:
                key = tuple(map(tuple, (each.forms, each.tags("upos"), each.heads, each.deprels)))
                copies.setdefault(len(copies) if is_masked(each.forms) else key, []).append(
                    Located(batch.file, each)
                )
            if (words := words + batch.words) > most_words:
                raise LimitError(
                    f"An audit holds its trees in memory, and is limited to {most_words:,} words. "
                    "Audit a part at a time, or raise TREEPROOF_MAX_AUDIT_WORDS."
                )
        if not copies:
            first = distinct.problems[0] if distinct.problems else Remark("It is empty.")
            message = f"The treebank has no sentence to audit. {first.message}"
            raise InputError(message, first.line, first.file)
        # The copy in the smallest file comes first, because people edit the small source files and
        # generate the large ones.
        for alike in copies.values():
            distinct.copies += _variants(sorted(alike, key=lambda c: sizes[c.file]), columns)
        return distinct

    @property
    def sentences(self) -> list[Sentence]:
        return [copies[0].sentence for copies in self.copies]

    def is_intended(self, sentence: int, word: int) -> bool:
        return any(is_intended(copy.sentence.misc[word - 1]) for copy in self.copies[sentence])


def _variants(copies: list[Located], columns: Collection[AuditedColumn]) -> list[list[Located]]:
    """A release file may lack a column that its sources have, so an empty column matches any."""
    if len(copies) == 1:
        return [copies]

    def filled(copy: Located) -> set[tuple[str, ...]]:
        cells = ((column, *cells_of(copy.sentence, column)) for column in columns)
        return {each for each in cells if {*each[1:]} != {"_"}}

    variants: list[tuple[set[tuple[str, ...]], list[Located]]] = []
    for own, copy in sorted(((filled(c), c) for c in copies), key=lambda each: -len(each[0])):
        if same := next((members for cells, members in variants if own <= cells), None):
            same.append(copy)
        else:
            variants.append((own, [copy]))
    return [members for _, members in variants]
