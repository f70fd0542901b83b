"""Aligning the words of two analyses of one text, by the rules of the official UD evaluation.

Two words are aligned if they cover the same characters. Where either side has a multiword token,
words with the same form are aligned, as many as can be in their order.
"""

import re
import unicodedata
from collections.abc import Container, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from treeproof.errors import LimitError, quote
from treeproof.formats.conll.raw_sentence import RawSentence
from treeproof.formats.conll.sentence import Sentence
from treeproof.formats.penn.nodes import unescaped

_RANGE = re.compile(r"([0-9]{1,9})-([0-9]{1,9})").fullmatch
# Aligning a stretch takes quadratic time. Real ones have a handful of words.
_LONGEST_STRETCH = 50


class Token(NamedTuple):
    # Without spaces, and with composed accents.
    text: str
    words: int
    is_multiword: bool


class Word(NamedTuple):
    """`start` and `end` are the positions of its token in the text."""

    form: str
    start: int
    end: int
    is_in_multiword: bool


def tokens(raw: RawSentence, word_offsets: Container[int]) -> Iterator[Token]:
    """Yield the tokens of a sentence. `word_offsets` says which of its lines are words."""
    covered = 0
    for row, offset in enumerate(raw.offsets):
        if span := _RANGE(raw.cell(row, "ID")):
            covered = max(int(span[2]) - int(span[1]) + 1, 0)
            yield Token(_text(raw.cell(row, "FORM")), covered, True)
        elif offset in word_offsets:
            if covered:
                covered -= 1
            else:
                yield Token(_text(raw.cell(row, "FORM")), 1, False)


def words_of(sentences: Sequence[Sentence]) -> list[Word]:
    words, start = [], 0
    for sentence in sentences:
        forms = iter(sentence.forms)
        for text, count, is_multiword in tokens(sentence.raw, set(sentence.offsets)):
            end = start + len(text)
            words += [Word(form, start, end, is_multiword) for form in islice(forms, count)]
            start = end
    return words


def align(system: Sequence[Word], gold: Sequence[Word]) -> Iterator[tuple[int, int]]:
    """Yield the position in `system` and in `gold` of each pair of aligned words."""
    s = g = 0
    while s < len(system) and g < len(gold):
        ours, theirs = system[s], gold[g]
        if ours.is_in_multiword or theirs.is_in_multiword:
            own, other = _multiword_stretch(system, gold, s, g)
            if len(own) * len(other) > _LONGEST_STRETCH**2:
                raise LimitError(
                    f"Multiword tokens overlap for over {_LONGEST_STRETCH} words in a row, from "
                    f"{quote(ours.form)} on. Check their ranges in both files."
                )
            forms = [_comparable(system[n]) for n in own], [_comparable(gold[n]) for n in other]
            yield from ((own[a], other[b]) for a, b in _common_subsequence(*forms))
            s, g = own.stop, other.stop
        elif (ours.start, ours.end) == (theirs.start, theirs.end):
            yield s, g
            s, g = s + 1, g + 1
        elif theirs.start <= ours.start:
            g += 1
        else:
            s += 1


def _multiword_stretch(
    system: Sequence[Word], gold: Sequence[Word], s: int, g: int
) -> tuple[range, range]:
    """Return the words of each side that lie under a chain of overlapping multiword tokens."""
    end = gold[g].end if gold[g].is_in_multiword else system[s].end
    if not system[s].is_in_multiword and system[s].start < gold[g].start:
        s += 1
    elif not gold[g].is_in_multiword and gold[g].start < system[s].start:
        g += 1
    first = s, g
    while _is_before(end, system, s) or _is_before(end, gold, g):
        if s == len(system) or (g < len(gold) and gold[g].start <= system[s].start):
            word, g = gold[g], g + 1
        else:
            word, s = system[s], s + 1
        if word.is_in_multiword:
            end = max(end, word.end)
    return range(first[0], s), range(first[1], g)


def _is_before(end: int, words: Sequence[Word], index: int) -> bool:
    if index == len(words):
        return False
    word = words[index]
    return word.start < end if word.is_in_multiword else word.end <= end


def _common_subsequence(ours: list[str], theirs: list[str]) -> Iterator[tuple[int, int]]:
    """Yield the positions of a longest one. Ties are broken as the UD evaluation breaks them."""
    longest = [[0] * (len(theirs) + 1) for _ in range(len(ours) + 1)]
    for a in reversed(range(len(ours))):
        for b in reversed(range(len(theirs))):
            with_both = longest[a + 1][b + 1] + (ours[a] == theirs[b])
            longest[a][b] = max(with_both, longest[a + 1][b], longest[a][b + 1])
    a = b = 0
    while a < len(ours) and b < len(theirs):
        if ours[a] == theirs[b]:
            yield a, b
            a, b = a + 1, b + 1
        elif longest[a][b] == longest[a][b + 1]:
            b += 1
        else:
            a += 1


def _comparable(word: Word) -> str:
    # The UD evaluation keeps the spaces in the words of a multiword token.
    form = unicodedata.normalize("NFC", word.form) if word.is_in_multiword else _text(word.form)
    return form.lower()


def _text(form: str) -> str:
    form = unescaped(form)
    if form.isascii():
        return form.replace(" ", "")
    return "".join(c for c in unicodedata.normalize("NFC", form) if unicodedata.category(c) != "Zs")
