"""The 64-bit keys under which things are counted. Stored grammars depend on every constant here.

A sequence of symbols hashes as a polynomial, so a key can be extended at either end, or lose an
element, in one step. With twenty million keys, one lookup in a million million meets a wrong one.
"""

import numpy as np
from numpy.typing import NDArray

from treeproof.scoring.kernel import leaf

Key = np.uint64
Keys = NDArray[np.uint64]

BASE = Key(0x9E3779B97F4A7C15)
START = Key(0xA0761D6478BD642F)
END = Key(0xE7037ED1A0B428DB)

# Rules are comparable by their label or by their head's tag.
SAME_LABEL, SAME_TAG = 0, 1
# In a POS pair, the head is the left or the right word. Any pair at all is counted too.
HEAD_LEFT, HEAD_RIGHT, ANY_PAIR = 2, 3, 4
_DEPENDENT, _HEAD = 5, 6


@leaf
def scramble(value: Key) -> Key:
    """The finaliser of SplitMix64: one to one, and every bit depends on every other."""
    value = (value ^ (value >> Key(30))) * Key(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> Key(27))) * Key(0x94D049BB133111EB)
    return value ^ (value >> Key(31))


@leaf
def symbol(kind: int, first: int, second: int) -> Key:
    return scramble(Key(kind + 1) << Key(56) | Key(first) << Key(28) | Key(second))


@leaf
def dependent_symbol(label: int, tag: int) -> Key:
    return symbol(_DEPENDENT, label, tag)


@leaf
def head_symbol(tag: int) -> Key:
    return symbol(_HEAD, 0, tag)


@leaf
def polynomial(symbols: Keys) -> Key:
    value = Key(0)
    for element in symbols:
        value = value * BASE + element
    return value


@leaf
def key_among(sequence: Key, comparable: int, label_or_tag: int) -> Key:
    """The key of a sequence among the rules with the same label, or the same head tag."""
    return scramble(scramble(sequence) + symbol(comparable, label_or_tag, 0))


@leaf
def pair_key(left_tag: int, right_tag: int, direction: int, label: int) -> Key:
    return scramble(symbol(ANY_PAIR, left_tag, right_tag) + symbol(direction, label, 0) * BASE)
