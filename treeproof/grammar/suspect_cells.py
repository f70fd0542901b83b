"""Proofreading a parse's tags, features, lemmas and subtypes against a grammar's treebank."""

import threading
from collections.abc import Sequence
from functools import lru_cache

from treeproof.columns.proofreader import Proofreader
from treeproof.grammar.kept_trees import KeptTrees
from treeproof.grammar.results import CellCorrection, SentenceResult, SuspectCell
from treeproof.trees.corrections import THRESHOLD, AuditedColumn, cells_of
from treeproof.trees.tree import Tree

# The counts are made on first use, so this bounds that wait and their memory.
_MOST_WORDS = 250_000
_MOST_LOADED = 10
_LOADING = threading.Lock()


def add_suspect_cells(
    treebank: KeptTrees,
    label_depth: str,
    columns: Sequence[AuditedColumn],
    source: str,
    trees: Sequence[Tree],
    results: Sequence[SentenceResult],
) -> None:
    for column in columns:
        with _LOADING:
            proofreader = _learned(treebank, label_depth, column)
        for doubt in proofreader.doubts(trees, source):
            if doubt.score <= THRESHOLD:
                new = doubt.correction
                word = results[doubt.sentence].words[new.word - 1]
                value = cells_of(trees[doubt.sentence], column)[new.word - 1]
                correction = CellCorrection(new.value, new.score or 0.0)
                cell = SuspectCell(
                    column, value, doubt.score, doubt.given_score, correction, doubt.reasons
                )
                word.cells = [*(word.cells or ()), cell]


@lru_cache(_MOST_LOADED)
def _learned(treebank: KeptTrees, label_depth: str, column: AuditedColumn) -> Proofreader:
    return Proofreader(treebank.trees(_MOST_WORDS), [column], label_depth=label_depth)
