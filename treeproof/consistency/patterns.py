"""An analysis without its words, and the id that a pair of them has everywhere."""

import hashlib
import unicodedata
from collections.abc import Sequence

# Stands for the words of the nucleus.
WORD = "\0"
GAP = " … "
_IN_BRACKETS = {"(": "-LRB-", ")": "-RRB-"}

# One piece for each word that is described, such as ("(NP (DT \0)", "(NN \0))").
# The external check describes a nucleus as a whole, in one piece.
Pattern = tuple[str, ...]


def group_id(check: str, first: Pattern, second: Pattern) -> str:
    """Users keep these in baselines and reviews, so neither this nor any pattern may change."""
    text = "\n".join([check, *sorted(map("\t".join, (first, second)))])
    return "g-" + hashlib.blake2b(text.encode(errors="replace"), digest_size=4).hexdigest()


def differences(first: Pattern, second: Pattern) -> list[int]:
    return [n for n, (one, other) in enumerate(zip(first, second, strict=True)) if one != other]


def filled(pattern: Pattern, words: Sequence[str]) -> str:
    """`words` is the whole string, of which a pattern of two pieces describes the ends."""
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
    """Words are the same whatever their case, and however their accents are encoded."""
    return unicodedata.normalize("NFC", text).lower()
