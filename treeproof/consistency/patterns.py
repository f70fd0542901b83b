"""Patterns, which are analyses without their words, and the id of a pair of patterns."""

import hashlib
import unicodedata
from collections.abc import Sequence

# In a pattern, this character stands for the words of the nucleus.
WORD = "\0"
GAP = " … "
_IN_BRACKETS = {"(": "-LRB-", ")": "-RRB-"}

# One piece for each word that is described, such as ("(NP (DT \0)", "(NN \0))").
# The external check describes a nucleus as a whole, in one piece.
Pattern = tuple[str, ...]


def group_id(check: str, first: Pattern, second: Pattern) -> str:
    """Users keep these ids in baselines and reviews, so neither they nor a pattern may change."""
    text = "\n".join([check, *sorted(map("\t".join, (first, second)))])
    return "g-" + hashlib.blake2b(text.encode(errors="replace"), digest_size=4).hexdigest()


def differences(first: Pattern, second: Pattern) -> list[int]:
    return [n for n, (one, other) in enumerate(zip(first, second, strict=True)) if one != other]


def filled(pattern: Pattern, words: Sequence[str]) -> str:
    """Put the words into a pattern.

    `words` is the whole string. If the pattern has fewer pieces, it describes the two ends.
    """
    if pattern[0].startswith("("):
        words = [_IN_BRACKETS.get(word, word) for word in words]
    if len(pattern) == 1:
        return pattern[0].replace(WORD, " ".join(words), 1)
    is_gapped = len(words) > len(pattern)
    pairs = zip(pattern, (words[0], words[-1]) if is_gapped else words, strict=True)
    return (GAP if is_gapped else " ").join([piece.replace(WORD, w, 1) for piece, w in pairs])


def outline(pattern: Pattern) -> str:
    return " ".join(pattern).replace(WORD, "_")


def folded(text: str) -> str:
    """Normalise text, so that letter case and the encoding of accents make no difference."""
    return unicodedata.normalize("NFC", text).lower()
