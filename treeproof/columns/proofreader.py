"""Learning the columns of a treebank, and finding the doubtful cells of any sentences."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from math import exp, log1p
from typing import NamedTuple

import numpy as np

from treeproof.columns.column_model import ColumnModel, SlotDoubt
from treeproof.columns.probe import Vectors
from treeproof.columns.slot_model import SlotModel
from treeproof.columns.slots import slots_of
from treeproof.columns.traits import Rows, Words
from treeproof.trees.corrections import AuditedColumn, Correction, corrected
from treeproof.trees.tree import Tree

# These turn a margin into the log-odds that the cell is wrong. docs/columns.md has the method.
_SLOPES = {"subtype": 0.6, "upos": 0.4, "xpos": 0.4, "feats": 0.6, "lemma": 0.6}
_INTERCEPTS = {"subtype": -1.0, "upos": -1.4, "xpos": -2.2, "feats": -2.0, "lemma": -1.0}
# A further feature of the same word is corrected too if it has this share of the largest margin.
_ALSO_CORRECTED = 0.5


class Doubt(NamedTuple):
    """A cell that is less likely than another value."""

    sentence: int
    column: AuditedColumn
    log_odds: float
    correction: Correction
    # The probability of the cell as it is, on the scale of the correction's score.
    given_score: float
    reasons: list[str]

    @property
    def score(self) -> float:
        return round(1 / (1 + exp(self.log_odds)), 6)


class Proofreader:
    def __init__(
        self,
        trees: Sequence[Tree],
        columns: Collection[AuditedColumn],
        vectors: Vectors | None = None,
        progress: Callable[[float], None] = lambda done: None,
        label_depth: str = "auto",
    ) -> None:
        """`vectors` are an encoder's, one for each word. A column that is empty gets no model."""
        self._treebank = treebank = Words(trees, label_depth)
        self._models: dict[AuditedColumn, ColumnModel] = {}
        for number, column in enumerate(columns):
            progress(number / len(columns))
            slots = [SlotModel(slot, treebank, vectors) for slot in slots_of(column, treebank)]
            if slots := [slot for slot in slots if len(slot.rows)]:
                self._models[column] = ColumnModel(slots)

    @property
    def columns(self) -> Collection[AuditedColumn]:
        return self._models.keys()

    def own_doubts(self, source: str) -> list[Doubt]:
        """Judge each word of the treebank by all the others. Reasons call those the `source`."""
        return [*self._doubts(self._treebank, np.arange(self._treebank.count), source)]

    def doubts(
        self, trees: Sequence[Tree], source: str | None, originals: Sequence[int] | None = None
    ) -> list[Doubt]:
        """With no `source`, no reasons are found.

        If the trees are changed copies of the treebank's, `originals` says of which.
        """
        words = Words(trees, self._treebank.label_depth)
        origins = np.full(words.count, -1)
        if originals is not None:
            shifts = self._treebank.starts[list(originals)] - words.starts[:-1]
            origins = np.arange(words.count) + shifts.repeat(np.diff(words.starts))
        return [*self._doubts(words, origins, source)]

    def _doubts(self, words: Words, origins: Rows, source: str | None) -> Iterator[Doubt]:
        for column, model in self._models.items():
            by_row: defaultdict[int, list[SlotDoubt]] = defaultdict(list)
            for each in model.doubts(words, origins, source):
                by_row[each.row].append(each)
            for row in sorted(by_row):
                sentence = int(words.starts.searchsorted(row, "right")) - 1
                word = row - int(words.starts[sentence]) + 1
                if doubt := _merged(by_row[row], words.trees[sentence], sentence, word, column):
                    yield doubt


def _merged(
    slots: list[SlotDoubt], tree: Tree, sentence: int, word: int, column: AuditedColumn
) -> Doubt | None:
    """Make one correction of the doubts about one cell. Only FEATS can have several."""
    first = max(slots, key=lambda each: each.margin)
    chosen = [first]
    chosen += [e for e in slots if e is not first and e.margin >= _ALSO_CORRECTED * first.margin]
    for each in chosen:
        correction = each.model.slot.correction(tree, word, each.value, first.probability)
        if not correction:
            return None
        tree = corrected(tree, [correction])
    assert correction
    log_odds, reasons = _log_odds(column, first.margin), [each.reason for each in chosen]
    return Doubt(sentence, column, log_odds, correction, first.given_probability, reasons)


def _log_odds(column: AuditedColumn, margin: float) -> float:
    """Even the widest margin may belong to a rare but right cell, so high odds grow slowly."""
    linear = _INTERCEPTS[column] + _SLOPES[column] * margin
    return log1p(linear) if linear > 0 else linear
