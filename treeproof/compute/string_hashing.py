"""Strings as 32-bit keys, and keys as rows of a table.

Python's own hash changes from run to run, and any call per string would cost more than the
network's first layer. So a whole column is joined, and hashed in one pass.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple
from zlib import crc32

import numpy as np

from treeproof.compute.arrays import Ints, Keys
from treeproof.compute.kernel import frozen, step, vectorized

ABSENT = 0  # The key of a value that is missing.
UNKNOWN = -1
_END = "\0"
_BUCKET_SHIFT = 16


def joined(strings: Sequence[str]) -> str:
    """Return one text in which a NUL ends each string."""
    text = _END.join([*strings, ""])
    if text.count(_END) == len(strings):
        return text
    return "".join(string.replace(_END, " ") + _END for string in strings)


class Strings(NamedTuple):
    """Many strings as slices of one array of code points.

    Equal strings of different kinds get different keys.
    """

    codes: Keys
    starts: Ints
    stops: Ints

    @classmethod
    def of(cls, strings: Sequence[str]) -> "Strings":
        return cls.split(joined(strings))

    @classmethod
    def split(cls, text: str) -> "Strings":
        """Undo `joined`."""
        codes = np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4")
        stops = (codes == ord(_END)).nonzero()[0].astype(np.int32)
        starts = np.zeros(len(stops), np.int32)
        starts[1:] = stops[:-1] + 1
        return cls(codes, starts, stops)

    def first(self, count: int) -> "Strings":
        return Strings(self.codes, self.starts, np.minimum(self.stops, self.starts + count))

    def last(self, count: int) -> "Strings":
        return Strings(self.codes, np.maximum(self.starts, self.stops - count), self.stops)

    def keys(self, kind: str, *, runs: bool = False) -> Keys:
        """Hash each string. With `runs`, a run of one character counts as one."""
        keys = np.empty(len(self.starts), np.uint32)
        _hash(frozen(self.codes), self.starts, self.stops, seed(kind), runs, keys)
        return keys

    def parts(self, kind: str, divider: str, most: int) -> Keys:
        """Hash each string's first parts, a part to a row, with ABSENT for those it lacks."""
        keys = np.full((most, len(self.starts)), ABSENT, np.uint32)
        _hash_parts(frozen(self.codes), self.starts, self.stops, seed(kind), ord(divider), keys)
        return keys


class Vocabulary:
    """Finds keys in a sorted array, going straight to those that share their top bits."""

    def __init__(self, known: Keys) -> None:
        self._known = frozen(known)
        sizes = np.bincount(known >> _BUCKET_SHIFT, minlength=1 << (32 - _BUCKET_SHIFT))
        self._buckets = np.append(0, sizes.cumsum()).astype(np.int32)

    def find(self, keys: Keys) -> Ints:
        """Return the position of each key, or UNKNOWN."""
        found = np.empty(keys.shape, np.int32)
        _find(self._known, self._buckets, keys.ravel(), found.ravel())
        return found


class Inventory:
    """A short list of names, such as the labels, that are looked up by key."""

    def __init__(self, names: Sequence[str], kind: str) -> None:
        keys, first = np.unique(Strings.of(names).keys(kind), return_index=True)
        self._vocabulary = Vocabulary(keys)
        self._first = np.append(first, UNKNOWN).astype(np.int32)  # UNKNOWN indexes the last.

    def find(self, keys: Keys) -> Ints:
        """Return the first position in the list of each key's name, or UNKNOWN."""
        return self._first[self._vocabulary.find(keys)]


@lru_cache
def key_of(string: str, kind: str) -> int:
    return int(Strings.of([string]).keys(kind)[0])


def seed(name: str) -> int:
    return crc32(name.encode())


@step
def mix(key: np.uint32, value: np.uint32) -> np.uint32:
    """Fold one more value into a key."""
    product = np.uint32((key ^ value) * np.uint32(0x9E3779B1))
    return np.uint32(product ^ (product >> np.uint32(15)))


@vectorized
def _hash(codes: Keys, starts: Ints, stops: Ints, seed: int, runs: bool, keys: Keys) -> None:
    for string in range(len(keys)):
        key, previous = np.uint32(seed), np.uint32(0)
        for position in range(starts[string], stops[string]):
            if not (runs and codes[position] == previous):
                previous = codes[position]
                key = mix(key, previous)
        keys[string] = key


@vectorized
def _hash_parts(
    codes: Keys, starts: Ints, stops: Ints, seed: int, divider: int, keys: Keys
) -> None:
    for string in range(len(starts)):
        key, part = np.uint32(seed), 0
        for position in range(starts[string], stops[string] + 1):
            if position < stops[string] and codes[position] != divider:
                key = mix(key, codes[position])
            elif part < len(keys):
                keys[part, string] = key
                key, part = np.uint32(seed), part + 1


@vectorized
def _find(known: Keys, buckets: Ints, keys: Keys, found: Ints) -> None:
    for index in range(len(keys)):
        bucket = keys[index] >> _BUCKET_SHIFT
        found[index] = UNKNOWN
        for position in range(buckets[bucket], buckets[bucket + 1]):
            if known[position] == keys[index]:
                found[index] = position
