"""The keys under which rules and POS pairs are counted. Stored grammars depend on each constant."""

from treeproof.compute.kernel import leaf
from treeproof.compute.sequence_hashing import BASE, Key, scramble

# Rules are comparable by their label or by their head's tag.
SAME_LABEL, SAME_TAG = 0, 1
# In a POS pair, the head is the left or the right word. Any pair at all is counted too.
HEAD_LEFT, HEAD_RIGHT, ANY_PAIR = 2, 3, 4
_DEPENDENT, _HEAD = 5, 6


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
def key_among(sequence: Key, comparable: int, label_or_tag: int) -> Key:
    """Return the key of a sequence among the rules with the same label, or the same head tag."""
    return scramble(scramble(sequence) + symbol(comparable, label_or_tag, 0))


@leaf
def pair_key(left_tag: int, right_tag: int, direction: int, label: int) -> Key:
    return scramble(symbol(ANY_PAIR, left_tag, right_tag) + symbol(direction, label, 0) * BASE)
