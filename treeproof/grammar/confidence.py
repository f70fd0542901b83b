"""A parser's own confidence in each word, as it writes it into MISC."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from typing import Literal

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from treeproof.errors import InputError, quote
from treeproof.formats.conll.editor import PREFIX
from treeproof.trees.tree import Tree

_LIKELY_KEY = re.compile("conf|prob|score|certain", re.IGNORECASE).search
# Probabilities that were summed or rounded can pass 1 by a little.
_SLACK = 1.001


class Confidence(Struct, frozen=True):
    key: str
    scale: Literal["probability", "percent", "logarithm"]

    def read(self, trees: Iterable[Tree]) -> NDArray[np.float64]:
        """Return each word's probability, or NaN where it has none."""
        values = _values(trees, self.key)
        if self.scale == "logarithm":
            values = np.exp(values.clip(max=0))
        return (values / 100 if self.scale == "percent" else values).clip(0, 1)


def find_confidence(trees: list[Tree], key: str | None = None) -> Confidence | None:
    """Find the confidence under the given MISC key, or else under a key that looks like one."""
    if key is not None:
        if found := _on_a_scale(trees, key):
            return found
        raise InputError(
            f"MISC has no confidence under {quote(key)}. Most words need that key, with "
            "probabilities, percentages or logarithms of probabilities."
        )
    cells = (cell for tree in trees for cell in tree.misc)
    keys = Counter(entry.partition("=")[0] for cell in cells for entry in cell.split("|"))
    likely = [key for key in keys if _LIKELY_KEY(key) and not key.startswith(PREFIX)]
    likely.sort(key=lambda key: -keys[key])
    candidates = [found for key in likely[:10] if (found := _on_a_scale(trees, key))]
    if len(candidates) > 1:
        names = " and ".join(quote(found.key) for found in candidates)
        raise InputError(f"MISC has confidences under {names}. Choose one with --confidence KEY.")
    return candidates[0] if candidates else None


def _on_a_scale(trees: list[Tree], key: str) -> Confidence | None:
    values = _values(trees, key)
    known = values[~np.isnan(values)]
    if 2 * len(known) < len(values):
        return None
    if known.min() >= 0 and known.max() <= 100 * _SLACK:
        return Confidence(key, "probability" if known.max() <= _SLACK else "percent")
    return Confidence(key, "logarithm") if known.max() <= _SLACK - 1 else None


def _values(trees: Iterable[Tree], key: str) -> NDArray[np.float64]:
    entry = re.compile(rf"(?:^|\|){re.escape(key)}=([^|]*)").search
    cells = (cell for tree in trees for cell in tree.misc)
    return np.fromiter((_number(m[1]) if (m := entry(c)) else math.nan for c in cells), np.float64)


def _number(text: str) -> float:
    try:
        return float(text.removesuffix("%").replace(",", "."))
    except ValueError:
        return math.nan
