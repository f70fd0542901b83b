"""Sequences of symbols as 64-bit keys. Stored grammars depend on every constant here.

A sequence hashes as a polynomial, so a key can be extended at either end, or lose an element, in
one step. With twenty million keys, one lookup in a million million finds a wrong key.
"""

import numpy as np
from numpy.typing import NDArray

from treeproof.compute.kernel import leaf

Key = np.uint64
Keys = NDArray[np.uint64]
BASE = Key(0x9E3779B97F4A7C15)
START = Key(0xA0761D6478BD642F)
END = Key(0xE7037ED1A0B428DB)


@leaf
def scramble(value: Key) -> Key:
    """Apply the finaliser of SplitMix64. It is one to one, and mixes every bit into every other."""
    value = (value ^ (value >> Key(30))) * Key(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> Key(27))) * Key(0x94D049BB133111EB)
    return value ^ (value >> Key(31))


@leaf
def polynomial(symbols: Keys) -> Key:
    value = Key(0)
    for element in symbols:
        value = value * BASE + element
    return value
