"""Pairing the placed words of two parses by their characters."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from treeproof.diagrams.comparing.sentence_alignment import letters_of
from treeproof.diagrams.results import Placement

# After two tokens that differ, about this many are skipped on each side in search of a match.
_REACH = 8


class Token(NamedTuple):
    # The index of its sentence, among the sentences that were paired together.
    sentence: int
    placement: Placement

    @property
    def key(self) -> tuple[int, int]:
        return self.sentence, self.placement.id

    @property
    def parent_key(self) -> tuple[int, int]:
        return self.sentence, self.placement.parent


Stretch = tuple[Sequence[Token], Sequence[Token]]


def align(first: Sequence[Token], second: Sequence[Token]) -> Iterator[Stretch]:
    """Yield the shortest runs of tokens with the same characters, and the runs between them."""
    ours, theirs = (
        [letters_of(token.placement.form) or token.placement.form for token in side]
        for side in (first, second)
    )
    i = j = 0
    while i < len(ours) and j < len(theirs):
        m, n = _same_letters(ours, i, theirs, j) or _up_to_a_match(ours, i, theirs, j)
        yield first[i : i + m], second[j : j + n]
        i, j = i + m, j + n
    if first[i:] or second[j:]:
        yield first[i:], second[j:]


def _same_letters(ours: list[str], i: int, theirs: list[str], j: int) -> tuple[int, int] | None:
    a, b, m, n = ours[i], theirs[j], 1, 1
    while a != b:
        if m + n > 4 * _REACH:
            return None
        if b.startswith(a) and i + m < len(ours):
            a, m = a + ours[i + m], m + 1
        elif a.startswith(b) and j + n < len(theirs):
            b, n = b + theirs[j + n], n + 1
        else:
            return None
    return m, n


def _up_to_a_match(ours: list[str], i: int, theirs: list[str], j: int) -> tuple[int, int]:
    for skipped in range(1, 2 * _REACH):
        for m in range(skipped + 1):
            n = skipped - m
            if i + m <= len(ours) and ours[i + m : i + m + 1] == theirs[j + n : j + n + 1]:
                return m, n
    return 1, 1


def head_of(tokens: Sequence[Token]) -> Token:
    """Return the token that the others depend on, such as "known" in "well known"."""
    if len(tokens) == 1:
        return tokens[0]
    inside = {token.key for token in tokens}
    return next((token for token in tokens if token.parent_key not in inside), tokens[0])
