"""Keeping the best share of a corpus in constant memory, without favouring short sentences.

Short sentences have the fewest errors, so a sentence competes only with those of about its length.
The first pass writes each sentence's grade to disk and counts the grades. The second pass divides
the corpus.
"""

import math
import struct
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import IO

from treeproof.checking.check import Scored
from treeproof.formats.conll.converting import convert
from treeproof.formats.conll.sentence import Batch
from treeproof.formats.conll.writer import Writer
from treeproof.grammar.results import SentenceResult

# The lengths in one stratum differ by about a quarter.
_STRATA_PER_DOUBLING = 3
# Smaller strata are merged. Otherwise rounding, not quality, would decide what is kept.
_FEWEST_SENTENCES = 20
_GRADE = struct.Struct("d")


@dataclass
class Tally:
    sentences: int = 0
    words: int = 0

    def add(self, words: int, sentences: int = 1) -> None:
        self.sentences += sentences
        self.words += words


@dataclass
class _Cutoff:
    """Keep every sentence with a lower grade, and this many `sentences` with exactly this grade."""

    grade: float
    sentences: int = 0

    def admits(self, grade: float) -> bool:
        if grade != self.grade or not self.sentences:
            return grade < self.grade
        self.sentences -= 1
        return True


_Grades = defaultdict[float, Tally]


class Filter:
    def __init__(
        self, first_pass: Iterable[Scored], share: float, grades_file: IO[bytes], *, by_length: bool
    ) -> None:
        """`share` is the share of the words to keep. `grades_file` is a temporary file."""
        self._grades_file, self._by_length = grades_file, by_length
        self.kept, self.rejected = Tally(), Tally()
        strata: defaultdict[int, _Grades] = defaultdict(lambda: defaultdict(Tally))
        for _, results in first_pass:
            for result in results:
                grade = _grade(result)
                strata[self._stratum(len(result.words))][grade].add(len(result.words))
                grades_file.write(_GRADE.pack(grade))
        self._cutoffs = _cutoffs(strata, share)

    def divide(self, second_pass: Iterable[Batch]) -> Iterator[tuple[bytes, bytes]]:
        """Yield the kept and the rejected text of each batch. Broken sentences are rejected."""
        self._grades_file.seek(0)
        writers = Writer(joining=True), Writer(joining=True)
        for batch in second_pass:
            batch = convert(batch, to_conllu=True, with_misc=False)
            kept = {s.raw.line for s in batch.sentences if self._admits(len(s))}
            rejected = {raw.line for raw in batch.raw_sentences} - kept
            yield (
                writers[0].excerpt(batch.raw_sentences, without=rejected),
                writers[1].excerpt(batch.raw_sentences, without=kept),
            )

    def _admits(self, length: int) -> bool:
        [grade] = _GRADE.unpack(self._grades_file.read(_GRADE.size))
        is_kept = self._cutoffs[self._stratum(length)].admits(grade)
        (self.kept if is_kept else self.rejected).add(length)
        return is_kept

    def _stratum(self, length: int) -> int:
        return round(_STRATA_PER_DOUBLING * math.log2(length)) if self._by_length else 0


def _grade(result: SentenceResult) -> float:
    """Lower is better. A grade has three significant digits, so that few are distinct."""
    if result.expected_errors is not None:
        grade = result.expected_errors / len(result.words)
    else:
        # One common word would outweigh all others in a mean of raw counts.
        grade = -sum(math.log1p(max(word.score, 0)) for word in result.words) / len(result.words)
    return float(f"{grade:.3g}")


def _cutoffs(strata: dict[int, _Grades], share: float) -> dict[int, _Cutoff]:
    """Find the cutoff of each stratum.

    This goes from long sentences to short ones, because short sentences can best make up for the
    rounding in earlier strata.
    """
    cutoffs, words_to_keep = {}, 0.0
    for members in _merged(strata):
        grades: _Grades = defaultdict(Tally)
        for grade, tally in (item for stratum in members for item in strata[stratum].items()):
            grades[grade].add(tally.words, tally.sentences)
        words_to_keep += share * sum(tally.words for tally in grades.values())
        cutoff = _Cutoff(math.inf)
        for grade, tally in sorted(grades.items()):
            taken = min(
                tally.sentences, max(0, round(words_to_keep * tally.sentences / tally.words))
            )
            words_to_keep -= taken * tally.words / tally.sentences
            if taken < tally.sentences:
                cutoff = _Cutoff(grade, taken)
                break
        cutoffs.update(dict.fromkeys(members, cutoff))
    return cutoffs


def _merged(strata: dict[int, _Grades]) -> Iterator[list[int]]:
    """Join neighbouring strata, from the longest down, until each has enough sentences."""
    sizes = Counter({s: sum(t.sentences for t in grades.values()) for s, grades in strata.items()})
    members, size, left = [], 0, sizes.total()
    for stratum in sorted(strata, reverse=True):
        members.append(stratum)
        size, left = size + sizes[stratum], left - sizes[stratum]
        if not left or min(size, left) >= _FEWEST_SENTENCES:
            yield members
            members, size = [], 0
