"""The kernel that finds nuclei in dependency trees. Stored grammars depend on its keys.

Each occurrence of a nucleus gets two hashes. Its key covers the words and whatever context must be
the same for two occurrences to be compared. Its variant covers the analysis.
"""

from collections.abc import Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from treeproof.compute.arrays import Ints
from treeproof.compute.count_table import Table, find, make_table
from treeproof.compute.kernel import frozen, kernel, leaf
from treeproof.compute.sequence_hashing import BASE, END, START, Key, Keys, scramble
from treeproof.compute.string_hashing import Strings, joined
from treeproof.consistency.patterns import folded
from treeproof.trees.tree import Tree

# There are four kinds of nucleus.
# YIELD  Adjacent words under one of them, which somewhere form a whole subtree.
#        All their tags and arcs are compared.
# LABEL  A whole subtree, on the same side of the same head word.
#        The label of its top word is compared.
# PAIR   A head and a dependent with the same marker, whatever stands between them.
#        Their tags and their arc are compared.
# REACH  The two ends of a string between the same neighbours, which somewhere are joined by an arc.
#        Their tags are compared, and the arc if they have one.
YIELD, LABEL, PAIR, REACH = range(4)
LONGEST_REACH = 10
_KIND = "nucleus"
_LONGEST_PREFIX = 5
_NONE = -1

Hashes = NDArray[np.uint32]
Bits = NDArray[np.uint8]


class Analyses(NamedTuple):
    """Columns with a row for each word of some sentences, one sentence after another."""

    tags: Hashes
    labels: Hashes
    # The offset from the word to its head, or 0 for a root.
    steps: Ints


class Words(NamedTuple):
    forms: Hashes
    analyses: Analyses
    # The first row of each sentence, and at the end the number of rows.
    starts: Ints


class Occurrences(NamedTuple):
    keys: Keys
    variants: Keys
    kinds: Ints
    firsts: Ints
    lasts: Ints

    def take(self, rows: NDArray[np.integer] | NDArray[np.bool_] | slice) -> "Occurrences":
        return Occurrences._make(column[rows] for column in self)


def hashed(names: Sequence[str]) -> Hashes:
    return frozen(Strings.of(names).keys(_KIND))


def encode(trees: Sequence[Tree], pos: str, back_off: bool = False) -> Words:
    def text(columns: list[Sequence[str]]) -> str:
        return joined([*chain.from_iterable(columns)])

    # All columns are hashed in one call, since a call costs more than a short sentence's words.
    names = text([tree.tags(pos) for tree in trees] + [tree.deprels for tree in trees])
    keys = Strings.split(folded(text([tree.forms for tree in trees])) + names).keys(_KIND)
    forms, tags, labels = frozen(keys).reshape(3, -1)
    starts = np.array([0, *accumulate([len(tree.forms) for tree in trees])], np.int32)
    steps = np.fromiter(chain.from_iterable([tree.heads for tree in trees]), np.int32, len(forms))
    _to_steps(steps, starts)
    return Words(tags if back_off else forms, Analyses(tags, labels, frozen(steps)), starts)


@kernel
def _to_steps(heads: Ints, starts: Ints) -> None:
    for sentence in range(len(starts) - 1):
        for word in range(starts[sentence], starts[sentence + 1]):
            if heads[word]:
                heads[word] -= word - starts[sentence] + 1


class Known(NamedTuple):
    """The nuclei that are looked for."""

    table: Table
    # A Bloom filter of the short strings in the corpus that the nuclei come from. It rules out most
    # strings of another text without a look-up in the table, which is too large for the processor's
    # cache.
    prefix_filter: Bits


def of_corpus(words: Words, longest: int) -> Occurrences:
    """Return every occurrence of every string that is a nucleus somewhere in these words."""

    def known(keys: Keys) -> Known:
        return Known(make_table(keys, np.ones(len(keys), np.uint32)), bits)

    bits = prefix_filter(words)
    keys = np.unique(find_occurrences(words, known(np.empty(0, Key)), longest, defining=True).keys)
    return find_occurrences(words, known(keys), longest)


def prefix_filter(words: Words) -> Bits:
    bits = np.zeros(prefix_filter_size(len(words.forms)), np.uint8)
    _fill_prefix_filter(words, bits)
    return frozen(bits)


def prefix_filter_size(words: int) -> int:
    """Return the size in bytes. It is a power of two, with 32 to 64 bits for each word."""
    return 4 << words.bit_length()


def find_occurrences(
    words: Words, known: Known, longest: int, *, defining: bool = False
) -> Occurrences:
    """Return the occurrences of the known nuclei.

    With `defining`, return instead the occurrences that make their string a nucleus.
    """
    room, found = 0, 4 * len(words.forms) + 1
    while found > room:
        room = found
        out = Occurrences(*np.empty((2, room), Key), *np.empty((3, room), np.int32))
        found = _scan(words, known, defining, longest, out)
    return out.take(slice(found))


@kernel
def _fill_prefix_filter(words: Words, bits: Bits) -> None:
    for sentence in range(len(words.starts) - 1):
        end = words.starts[sentence + 1]
        for first in range(words.starts[sentence], end):
            text = START
            for last in range(first, min(first + _LONGEST_PREFIX, end)):
                text = _mix(text, words.forms[last])
                byte, bit = _bit(bits, text)
                bits[byte] |= bit


@leaf
def _bit(bits: Bits, text: Key) -> tuple[Key, np.uint8]:
    return (text >> Key(3)) & Key(len(bits) - 1), np.uint8(1 << (text & Key(7)))


@kernel
def _scan(words: Words, known: Known, defining: bool, longest: int, out: Occurrences) -> int:
    forms, steps = words.forms, words.analyses.steps
    dependents, markers = _dependents(steps)
    found = 0
    for sentence in range(len(words.starts) - 1):
        # In 64 bits, like every other position, so that the helpers are compiled only once.
        start, end = words.starts[sentence] + 0, words.starts[sentence + 1] + 0
        for first in range(start, end):
            head = first + steps[first]
            if head != first:
                left, right = min(first, head), max(first, head)
                marker = Key(0) if markers[first] == _NONE else Key(forms[markers[first]])
                key = _mix(_mix(_mix(Key(PAIR), forms[left]), forms[right]), marker)
                if defining or _has(known, key):
                    found = _record(words.analyses, PAIR, key, left, right, out, found)

            before = Key(forms[first - 1]) if first > start else START
            text, tops, below = START, 0, 0
            for last in range(first, min(first + longest, end)):
                text = _mix(text, forms[last])
                byte, bit = _bit(known.prefix_filter, text)
                if last - first < _LONGEST_PREFIX and not known.prefix_filter[byte] & bit:
                    break
                below += dependents[last]
                tops += 0 if first - last <= steps[last] < 0 else 1
                for word in range(first, last):
                    tops -= 1 if word + steps[word] == last else 0
                is_subtree = tops == 1 and below == last - first

                key = _mix(text, YIELD)
                if tops == 1 and last > first and (is_subtree if defining else _has(known, key)):
                    found = _record(words.analyses, YIELD, key, first, last, out, found)

                top = top_of(steps, first, last) if is_subtree else _NONE
                if is_subtree and steps[top]:
                    key = _mix(_mix(_mix(text, LABEL), forms[top + steps[top]]), steps[top] > 0)
                    if defining or _has(known, key):
                        found = _record(words.analyses, LABEL, key, first, last, out, found)

                if 0 < last - first < LONGEST_REACH:
                    after = Key(forms[last + 1]) if last + 1 < end else END
                    key = _mix(_mix(_mix(text, REACH), before), after)
                    is_arc = head == last or last + steps[last] == first
                    if is_arc if defining else _has(known, key):
                        found = _record(words.analyses, REACH, key, first, last, out, found)
    return found


@kernel
def _dependents(steps: Ints) -> tuple[Ints, Ints]:
    """Return each word's number of dependents, and its marker.

    The marker is the word's outermost dependent on the side of its head. That is where a
    preposition or a postposition stands, which tells two uses of a word apart.
    """
    counts, markers = np.zeros(len(steps), np.int32), np.full(len(steps), _NONE, np.int32)
    for word in range(len(steps)):
        if steps[word]:
            head = word + steps[word]
            counts[head] += 1
            is_first_before = steps[head] < 0 < steps[word] and markers[head] == _NONE
            if is_first_before or steps[word] < 0 < steps[head]:
                markers[head] = word
    return counts, markers


@leaf
def top_of(steps: Ints, first: int, last: int) -> int:
    """Return the first of these words whose head is not among them."""
    for word in range(first, last):
        if steps[word] == 0 or not first <= word + steps[word] <= last:
            return word
    return last


@leaf
def variant_of(analyses: Analyses, kind: int, first: int, last: int) -> Key:
    if kind == LABEL:
        return _mix(END, analyses.labels[top_of(analyses.steps, first, last)])
    variant = START
    stride = 1 if kind == YIELD else max(1, last - first)
    for word in range(first, last + 1, stride):
        variant = _mix(variant, analyses.tags[word])
        offset = word + analyses.steps[word] - first
        if analyses.steps[word] and 0 <= offset <= last - first and offset % stride == 0:
            variant = _mix(_mix(variant, offset // stride), analyses.labels[word])
    return variant


@leaf
def _record(
    analyses: Analyses, kind: int, key: Key, first: int, last: int, out: Occurrences, found: int
) -> int:
    """Append an occurrence if there is room, and count it either way."""
    if found < len(out.keys):
        out.keys[found], out.variants[found] = key, variant_of(analyses, kind, first, last)
        out.kinds[found], out.firsts[found], out.lasts[found] = kind, first, last
    return found + 1


@leaf
def _has(known: Known, key: Key) -> bool:
    return find(known.table, key) >= 0


@leaf
def _mix(key: Key, value: int | np.integer) -> Key:
    return scramble(key * BASE + Key(value) + Key(1))
