"""Counting the words that have something in common, such as their form or their label."""

from collections.abc import Hashable, Iterable

import numpy as np
from numpy.typing import NDArray


def numbered(keys: Iterable[Hashable]) -> NDArray[np.intp]:
    """Replace each key by a number from 0 up. Equal keys get the same number."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.intp)


def frequencies(keys: Iterable[Hashable]) -> NDArray[np.intp]:
    """Replace each key by the number of times that it occurs."""
    numbers = numbered(keys)
    return np.bincount(numbers)[numbers]
