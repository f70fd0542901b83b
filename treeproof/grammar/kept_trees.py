"""The trees that a grammar was learned from, as one of its parts."""

from collections.abc import Sequence
from itertools import chain, pairwise

import msgspec
import numpy as np

from treeproof.errors import LaterFormatError
from treeproof.formats import container
from treeproof.json_objects import Json
from treeproof.trees.tree import Tree

FORMAT = 1
# The rows of the array "cells", which hold positions in a list of strings.
_COLUMNS = "forms", "lemmas", "upos", "xpos", "feats", "deprels"


class KeptTrees:
    def __init__(self, description: Json, arrays: container.Arrays) -> None:
        """Raise `ValueError` unless the arrays fit together. `trees` checks what they hold."""
        if description["format"] > FORMAT:
            raise LaterFormatError("The grammar was stored by a later treeproof. Upgrade this one.")
        self.description, self.arrays = description, arrays
        cells, heads, starts, strings = (arrays[n] for n in ("cells", "heads", "starts", "strings"))
        if not (
            cells.dtype == heads.dtype == starts.dtype == np.uint32
            and heads.ndim == starts.ndim == strings.ndim == 1
            and cells.shape == (len(_COLUMNS), len(heads))
            and starts[-1] == len(heads)
            and strings.dtype == np.uint8
            and strings[-2:].tobytes() == b'"]'
        ):
            raise ValueError("its trees have the wrong shape")

    @classmethod
    def of(cls, trees: Sequence[Tree]) -> "KeptTrees":
        numbers: dict[str, int] = {}
        columns = (chain.from_iterable(getattr(t, name) for t in trees) for name in _COLUMNS)
        cells = [[numbers.setdefault(cell, len(numbers)) for cell in each] for each in columns]
        arrays: container.Arrays = {
            "cells": np.array(cells, np.uint32),
            "heads": np.fromiter(chain.from_iterable(tree.heads for tree in trees), np.uint32),
            "starts": np.cumsum([0, *map(len, trees)], dtype=np.uint32),
            "strings": np.frombuffer(msgspec.json.encode([*numbers]), np.uint8),
        }
        return cls({"format": FORMAT}, arrays)

    def trees(self, most_words: int) -> list[Tree]:
        """Return them all, or evenly spread ones with about this many words."""
        cells, heads, starts = (self.arrays[name] for name in ("cells", "heads", "starts"))
        found = []
        with container.checking():
            strings = msgspec.json.decode(self.arrays["strings"].tobytes(), type=list[str])
            texts = np.array(strings, object)
            for start, stop in [*pairwise(starts.tolist())][:: len(heads) // most_words + 1]:
                if not start < stop <= len(heads) or heads[start:stop].max() > stop - start:
                    raise ValueError("one of its trees is unsound")
                forms, lemmas, upos, xpos, feats, deprels = texts[cells[:, start:stop]].tolist()
                own, misc = heads[start:stop].tolist(), ["_"] * len(forms)
                found.append(Tree(forms, lemmas, upos, xpos, feats, own, deprels, misc, None))
        return found
