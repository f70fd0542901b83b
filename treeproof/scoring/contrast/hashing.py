"""Strings as 32-bit keys, and keys as rows of a table."""

from collections.abc import Sequence
from typing import NamedTuple
from zlib import crc32

import numpy as np

from treeproof.scoring.contrast.arrays import Ints, Keys, frozen
from treeproof.scoring.contrast.loops import vectorized

UNKNOWN = -1
_BUCKET_SHIFT = 16


class Strings(NamedTuple):
    """Many strings as slices of one array of code points."""

    codes: Keys
    starts: Ints
    stops: Ints

    @classmethod
    def of(cls, strings: Sequence[str]) -> "Strings":
        lengths = np.fromiter(map(len, strings), np.int32, len(strings))
        stops = lengths.cumsum(dtype=np.int32)
        text = "".join(strings).encode("utf-32-le", "surrogatepass")
        return cls(np.frombuffer(text, "<u4"), stops - lengths, stops)

    def first(self, count: int) -> "Strings":
        return self._replace(stops=np.minimum(self.stops, self.starts + count))

    def last(self, count: int) -> "Strings":
        return self._replace(starts=np.maximum(self.starts, self.stops - count))

    def keys(self, kind: str) -> Keys:
        """Hash each string. Equal strings of different kinds get different keys."""
        keys = np.full(len(self.starts), seed(kind), np.uint32)
        _hash(frozen(self.codes), self.starts, self.stops, keys)
        return keys


class Vocabulary:
    """Finds keys in a sorted array, going straight to those that share their top bits."""

    def __init__(self, known: Keys) -> None:
        self._known = frozen(known)
        sizes = np.bincount(known >> _BUCKET_SHIFT, minlength=1 << (32 - _BUCKET_SHIFT))
        self._buckets = np.append(0, sizes.cumsum()).astype(np.int32)

    def find(self, keys: Keys) -> Ints:
        """Return the position of each key, or UNKNOWN."""
        found = np.full(keys.shape, UNKNOWN, np.int32)
        _find(self._known, self._buckets, keys.ravel(), found.ravel())
        return found


class Inventory:
    """A short list of names, such as the labels, that are looked up by key."""

    def __init__(self, names: Sequence[str], kind: str) -> None:
        self._keys, first = np.unique(Strings.of(names).keys(kind), return_index=True)
        self._first = first.astype(np.int32)

    def find(self, keys: Keys) -> Ints:
        """Return the first position in the list of each key's name, or UNKNOWN."""
        nearest = np.minimum(self._keys.searchsorted(keys), len(self._keys) - 1)
        return np.where(self._keys[nearest] == keys, self._first[nearest], np.int32(UNKNOWN))


def seed(name: str) -> int:
    return crc32(name.encode())


@vectorized
def mix(key: np.uint32, value: np.uint32) -> np.uint32:
    """Fold one more value into a key."""
    product = np.uint32((key ^ value) * np.uint32(0x9E3779B1))
    return np.uint32(product ^ (product >> np.uint32(15)))


@vectorized
def _hash(codes: Keys, starts: Ints, stops: Ints, keys: Keys) -> None:
    for string in range(len(keys)):
        for position in range(starts[string], stops[string]):
            keys[string] = mix(keys[string], codes[position])


@vectorized
def _find(known: Keys, buckets: Ints, keys: Keys, found: Ints) -> None:
    for index in range(len(keys)):
        bucket = keys[index] >> _BUCKET_SHIFT
        for position in range(buckets[bucket], buckets[bucket + 1]):
            if known[position] == keys[index]:
                found[index] = position
