"""Suggestions for an invalid value: the valid or common ones that are spelt like it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher, get_close_matches

from treeproof.audit.rules.ud import UdRules
from treeproof.trees.corrections import AuditedColumn, Correction, cells_of
from treeproof.trees.tree import Tree

_LEAST_LIKENESS = 0.7


class Respeller:
    def __init__(self, trees: Sequence[Tree], validator: UdRules | None) -> None:
        self._trees, self._validator = trees, validator
        self._counts: defaultdict[AuditedColumn, Counter[str]] = defaultdict(Counter)

    def corrections(self, tree: Tree, word: int, column: AuditedColumn) -> Iterator[Correction]:
        """A correction's score says how alike the two spellings are."""
        cell, counts = cells_of(tree, column)[word - 1], self._count(column)
        parts = _parts(cell, column)
        valid = self._validator.valid_values(column) if self._validator else []
        for old in sorted((each for each in parts if each not in valid), key=counts.__getitem__):
            others = valid or [each for each, count in counts.items() if count > counts[old]]
            by_spelling = {each.lower(): each for each in others}
            for match in get_close_matches(old.lower(), by_spelling, 2, _LEAST_LIKENESS):
                value = _joined([by_spelling[match] if each == old else each for each in parts])
                score = round(SequenceMatcher(None, old.lower(), match).ratio(), 6)
                if column in ("arc", "subtype"):
                    yield Correction.of_arc(word, tree.heads[word - 1], value, score)
                else:
                    yield Correction(word, column, value, score=score)
        if column == "feats" and _joined(parts) != cell:
            yield Correction(word, "feats", _joined(parts), score=1.0)

    def _count(self, column: AuditedColumn) -> Counter[str]:
        if column not in self._counts:
            cells = (cell for tree in self._trees for cell in cells_of(tree, column))
            self._counts[column].update(part for cell in cells for part in _parts(cell, column))
        return self._counts[column]


def _parts(cell: str, column: AuditedColumn) -> list[str]:
    return cell.split("|") if column == "feats" else [cell]


def _joined(parts: Sequence[str]) -> str:
    """UD wants features once each, and in alphabetical order."""
    return "|".join(sorted(dict.fromkeys(filter(None, parts)), key=str.lower)) or "_"
