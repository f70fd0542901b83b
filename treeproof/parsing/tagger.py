"""Filling in the empty tags, features and lemmas of sentences. The tagger sees no tree."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, chain, compress, pairwise

import msgspec
import numpy as np

from treeproof.columns.lemma_rules import lemma_by, rule_of
from treeproof.compute.arrays import Flags
from treeproof.formats.container import Arrays
from treeproof.json_objects import Json
from treeproof.parsing.atoms import Atoms, keys_of
from treeproof.parsing.cell_model import CellModel
from treeproof.parsing.tag_model import TagModel
from treeproof.trees.tree import Tree

# Fields of a tree. The tag that the parser reads is filled first, then the others in this order.
_COLUMNS = "upos", "xpos", "feats", "lemmas"


class Tagger:
    def __init__(self, pos: str, values: Json, arrays: Arrays) -> None:
        """`values` lists those of each column that the treebank has. Raises `ValueError`."""
        self.values = msgspec.convert(values, dict[str, list[str]])
        self.arrays, self._pos = arrays, pos
        if not (self.values.keys() <= {*_COLUMNS} and all(self.values.values())):
            raise ValueError("its tagger has a column that is unknown or empty")
        if any(
            rule.count("\t") != (1 if rule.startswith("literal") else 4)
            for rule in self.values.get("lemmas", ())
        ):
            raise ValueError("its tagger has a broken rule for lemmas")

        def own(column: str) -> Arrays:
            start = f"{column}."
            return {k.removeprefix(start): v for k, v in arrays.items() if k.startswith(start)}

        self._tags = TagModel(self.values[pos], own(pos)) if pos in self.values else None
        others = (each for each in _COLUMNS if each != pos and each in self.values)
        self._cells = {column: CellModel(self.values[column], own(column)) for column in others}

    @classmethod
    def train(cls, trees: Sequence[Tree], pos: str, progress: Callable[[float], None]) -> "Tagger":
        atoms, tags = Atoms(trees), _column(trees, pos)
        models: dict[str, TagModel | CellModel] = {}
        if tags.count("_") < len(tags):
            models[pos] = TagModel.train(atoms, tags)
        atoms["tag"] = atoms["earlier"] = keys_of(tags)
        for done, column in enumerate((each for each in _COLUMNS if each != pos), 1):
            progress(done / len(_COLUMNS))
            cells = _column(trees, column)
            is_filled = np.array(cells, object) != "_"
            if not is_filled.any():
                continue
            # A word may well have no features, but an empty lemma or tag is a gap in the treebank.
            is_known = is_filled | (column == "feats")
            values = map(rule_of, atoms.forms, cells) if column == "lemmas" else cells
            rows = np.flatnonzero(is_known).astype(np.int32)
            models[column] = CellModel.train(atoms, rows, [*compress(values, is_known)])
            atoms["earlier"] = keys_of(cells)
        arrays = {
            f"{c}.{n}": each for c, model in models.items() for n, each in model.arrays.items()
        }
        return cls(pos, {column: model.names for column, model in models.items()}, arrays)

    def tag(self, trees: Sequence[Tree]) -> list[Tree]:
        """Return the trees, or copies of them with no empty cell that the treebank has filled."""
        has_gaps = [
            any(any(_gaps(tree, column, self._pos)) for column in self.values) for tree in trees
        ]
        tagged = self._tagged([*compress(trees, has_gaps)])
        return [next(tagged) if own else tree for tree, own in zip(trees, has_gaps, strict=True)]

    def _tagged(self, trees: Sequence[Tree]) -> Iterator[Tree]:
        atoms, filled = Atoms(trees), {self._pos: _column(trees, self._pos)}
        if self._tags:
            is_empty = self._empty(trees, self._pos)
            predicted = self._tags.predict(atoms, keys_of(filled[self._pos]), is_empty)
            _put(filled[self._pos], is_empty, predicted)
        atoms["tag"] = atoms["earlier"] = keys_of(filled[self._pos])
        for column, model in self._cells.items():
            filled[column], is_empty = _column(trees, column), self._empty(trees, column)
            if is_empty.any():
                ranked = model.rank(atoms, np.flatnonzero(is_empty).astype(np.int32))
                if column == "lemmas":
                    predicted = [*map(_lemma, ranked, compress(atoms.forms, is_empty))]
                else:
                    predicted = [next(values, "_") for values in ranked]
                _put(filled[column], is_empty, predicted)
            atoms["earlier"] = keys_of(filled[column])
        spans = pairwise(accumulate(map(len, trees), initial=0))
        for tree, (start, stop) in zip(trees, spans, strict=True):
            yield replace(tree, **{column: cells[start:stop] for column, cells in filled.items()})  # type: ignore[arg-type]

    def _empty(self, trees: Sequence[Tree], column: str) -> Flags:
        return np.fromiter(
            chain.from_iterable(_gaps(tree, column, self._pos) for tree in trees), bool
        )


def _gaps(tree: Tree, column: str, pos: str) -> Iterator[bool]:
    """Tell for each word whether its cell is empty.

    In FEATS, "_" also means no features. It is taken to, where the word has a tag, and the
    sentence has features elsewhere or has all of its arcs.
    """
    cells = getattr(tree, column)
    if column == "feats" and (cells.count("_") < len(cells) or "_" not in tree.deprels):
        return (cell == tag == "_" for cell, tag in zip(cells, getattr(tree, pos), strict=True))
    return map("_".__eq__, cells)


def _column(trees: Sequence[Tree], column: str) -> list[str]:
    return [*chain.from_iterable(getattr(tree, column) for tree in trees)]


def _put(cells: list[str], is_empty: Flags, values: Sequence[str]) -> None:
    for row, value in zip(np.flatnonzero(is_empty).tolist(), values, strict=True):
        cells[row] = value


def _lemma(rules: Iterator[str], form: str) -> str:
    return next(filter(None, (lemma_by(rule, form) for rule in rules)), form)
