"""Counts as two packed arrays, sorted keys and their counts: twelve bytes for each type."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from treeproof.compute.kernel import frozen, kernel, leaf
from treeproof.compute.sequence_hashing import Key, Keys

Counts = NDArray[np.uint32]

_LARGEST_COUNT = 2**32 - 1
_BUFFER_KEYS = 1 << 23
# Beyond this a bucket holds several keys, and each process's own index stays at 16 MiB.
_MOST_INDEX_BITS = 22
_SLICE = 1 << 16


class Table(NamedTuple):
    keys: Keys
    counts: Counts
    # Where the keys begin that share their first bits. Keys are uniform, so buckets are short.
    buckets: Counts
    shift: Key


def make_table(keys: Keys, counts: Counts) -> Table:
    bits = min(len(keys).bit_length() + 1, _MOST_INDEX_BITS)
    shift = Key(64 - bits)
    buckets = np.full(2**bits + 1, len(keys), np.uint32)
    # This works in slices, because the allocator would keep the memory of whole temporary arrays.
    for start in range(0, 2**bits, _SLICE):
        end = min(start + _SLICE, 2**bits)
        buckets[start:end] = np.searchsorted(keys, np.arange(start, end, dtype=Key) << shift)
    return Table(frozen(keys), frozen(counts), frozen(buckets), shift)


@leaf
def find(table: Table, key: Key) -> int:
    """Return the index of a key, or -1."""
    bucket = key >> table.shift
    for index in range(np.int64(table.buckets[bucket]), np.int64(table.buckets[bucket + Key(1)])):
        if table.keys[index] == key:
            return index
    return -1


@leaf
def count_of(table: Table, key: Key) -> int:
    index = find(table, key)
    return int(table.counts[index]) if index >= 0 else 0


@leaf
def emit(out: Keys, emitted: int, key: Key) -> int:
    """Append a key if there is room, and count it either way."""
    if emitted < len(out):
        out[emitted] = key
    return emitted + 1


def tally(
    keys_of: Callable[[int, int, Keys], int], nodes: int, progress: Callable[[float], None]
) -> tuple[Keys, Counts]:
    """Count what `keys_of(first, last, out)` emits for all nodes, one buffer at a time."""
    keys, counts = np.empty(0, Key), np.empty(0, np.uint32)
    buffer = np.empty(_BUFFER_KEYS, Key)
    first, step = 0, 4096
    while first < nodes:
        last = min(first + step, nodes)
        emitted = keys_of(first, last, buffer)
        step = max(1, min(8 * step, (last - first) * len(buffer) * 3 // (4 * emitted + 1)))
        if emitted <= len(buffer):
            buffer[:emitted].sort()
            keys, counts = merge(keys, counts, buffer[:emitted])
            first = last
            progress(first / nodes)
        elif last - first == 1:
            buffer = np.empty(emitted, Key)
    return keys, counts


@kernel
def merge(keys: Keys, counts: Counts, more: Keys) -> tuple[Keys, Counts]:
    """Add sorted keys to a table. A key is counted once for each time that it is repeated."""
    merged_keys = np.empty(len(keys) + len(more), np.uint64)
    merged_counts = np.empty(len(merged_keys), np.uint32)
    old = new = size = 0
    while old < len(keys) or new < len(more):
        if new == len(more) or (old < len(keys) and keys[old] <= more[new]):
            key, count = keys[old], np.int64(counts[old])
            old += 1
        else:
            key, count = more[new], np.int64(0)
        while new < len(more) and more[new] == key:
            count += 1
            new += 1
        merged_keys[size] = key
        merged_counts[size] = min(int(count), _LARGEST_COUNT)
        size += 1
    return merged_keys[:size], merged_counts[:size]
