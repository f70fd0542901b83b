"""Finding the same text in two files, which may divide it into other sentences and tokens."""

import unicodedata
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate

from treeproof.diagrams.reading.columns import BRACKETS
from treeproof.formats.conll.sentence import Sentence

# One file may lack this many sentences in a row. A match further ahead is taken for chance.
_MOST_SKIPPED = 1000
_MOST_JOINED = 100

PairedSentences = tuple[Sequence[Sentence], Sequence[Sentence]]


def letters_of(form: str) -> str:
    """Keep only letters and digits, since tokenizers rewrite quotes and brackets."""
    if form.isascii() and form.isalnum():
        return form.lower()
    plain = "" if form in BRACKETS else unicodedata.normalize("NFKD", form).casefold()
    return "".join(filter(str.isalnum, plain))


class _Cursor:
    """The sentences of one file, and how far they have been paired."""

    def __init__(self, sentences: Sequence[Sentence]) -> None:
        self.sentences = sentences
        self.texts = ["".join(map(letters_of, sentence.forms)) for sentence in sentences]
        self.whole = "".join(self.texts)
        self.starts = [0, *accumulate(map(len, self.texts))]
        self._places: dict[str, list[int]] = defaultdict(list)
        for index, text in enumerate(self.texts):
            self._places[text].append(index)
        self.at = 0

    @property
    def text(self) -> str:
        return self.texts[self.at]

    @property
    def is_done(self) -> bool:
        return self.at == len(self.texts)

    def take(self, count: int) -> Sequence[Sentence]:
        self.at += count
        return self.sentences[self.at - count : self.at]

    def length(self, count: int) -> int:
        return self.starts[self.at + count] - self.starts[self.at]

    def ahead(self, count: int) -> str:
        return self.whole[self.starts[self.at] : self.starts[self.at + count]]

    def distance_to(self, text: str) -> int:
        places = self._places.get(text, [])
        found = bisect_left(places, self.at)
        return places[found] - self.at if found < len(places) else _MOST_SKIPPED


def pair_sentences(
    first: Sequence[Sentence], second: Sequence[Sentence]
) -> Iterator[PairedSentences]:
    """Yield the shortest runs of sentences that have the same text.

    A sentence that the other file lacks is paired with an empty run.
    """
    ours, theirs = _Cursor(first), _Cursor(second)
    while not (ours.is_done or theirs.is_done):
        counts = _same_text(ours, theirs) or _after_a_difference(ours, theirs)
        if counts:
            yield ours.take(counts[0]), theirs.take(counts[1])
        else:
            yield ours.take(1), ()
            yield (), theirs.take(1)
    yield from (([sentence], ()) for sentence in first[ours.at :])
    yield from (((), [sentence]) for sentence in second[theirs.at :])


def _same_text(ours: _Cursor, theirs: _Cursor) -> tuple[int, int] | None:
    if ours.text == theirs.text:
        return 1, 1
    if not (ours.text and theirs.text):
        return (1, 0) if theirs.text else (0, 1)
    if not (ours.text.startswith(theirs.text) or theirs.text.startswith(ours.text)):
        return None
    m = n = 1
    while ours.length(m) != theirs.length(n):
        m, n = (m + 1, n) if ours.length(m) < theirs.length(n) else (m, n + 1)
        is_past_end = ours.at + m > len(ours.texts) or theirs.at + n > len(theirs.texts)
        if is_past_end or m + n > _MOST_JOINED:
            return None
    return (m, n) if ours.ahead(m) == theirs.ahead(n) else None


def _after_a_difference(ours: _Cursor, theirs: _Cursor) -> tuple[int, int] | None:
    """Decide how many sentences to take when one file lacks one, or spells it differently."""
    we_skip, they_skip = ours.distance_to(theirs.text), theirs.distance_to(ours.text)
    nearest = min(we_skip, they_skip)
    if nearest > 1 and _are_alike(ours.sentences[ours.at], theirs.sentences[theirs.at]):
        return 1, 1
    if nearest < _MOST_SKIPPED:
        return (1, 0) if we_skip <= they_skip else (0, 1)
    return None


def _are_alike(first: Sentence, second: Sentence) -> bool:
    ours, theirs = (Counter(filter(None, map(letters_of, s.forms))) for s in (first, second))
    return 2 * (ours & theirs).total() >= max(ours.total(), theirs.total())
