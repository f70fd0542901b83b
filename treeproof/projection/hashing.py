"""Hashing types and features into a table of fixed size, so that memory does not grow."""

import zlib
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from treeproof.compute.wide_arrays import Ints

_BITS = 20
SLOTS = 1 << _BITS
_ODD = 0x2545F4914F6CDD1D


@lru_cache(1 << 16)
def _hash(text: str) -> int:
    return zlib.crc32(text.encode(errors="replace"))


def hashes(texts: Iterable[str]) -> Ints:
    """Hash each text, with the same result in every process. The empty text gives 0."""
    return np.array([*map(_hash, texts)], np.int64)


def slots(first: Ints, *others: Ints | int) -> Ints:
    """Combine these columns into one slot of the table for each row."""
    mixed = first * _ODD
    for column in others:
        mixed += column
        mixed *= _ODD
    return (mixed >> 64 - _BITS) & (SLOTS - 1)
