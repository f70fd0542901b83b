"""Keeping the best share of a corpus, without favouring short sentences, in flat memory.

Short sentences have the fewest errors, so a sentence competes only with those of about its length.
A first pass grades every sentence onto disk and counts the grades; a second divides the corpus.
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
# Smaller strata are merged, or rounding would choose in place of quality.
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
class _Cut:
    """Keep all sentences with a lower grade, and so many with just this one."""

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
        self, first_pass: Iterable[Scored], share: float, notes: IO[bytes], *, by_length: bool
    ) -> None:
        """`share` is of the words. `notes` is a temporary file."""
        self._notes, self._by_length = notes, by_length
        self.kept, self.rejected = Tally(), Tally()
        strata: defaultdict[int, _Grades] = defaultdict(lambda: defaultdict(Tally))
        for _, results in first_pass:
            for result in results:
                grade = _grade(result)
                strata[self._stratum(len(result.words))][grade].add(len(result.words))
                notes.write(_GRADE.pack(grade))
        self._cuts = _cuts(strata, share)

    def divide(self, second_pass: Iterable[Batch]) -> Iterator[tuple[bytes, bytes]]:
        """For each batch, what is kept and what is rejected. Broken sentences are rejected."""
        self._notes.seek(0)
        writers = Writer(joining=True), Writer(joining=True)
        for batch in second_pass:
            batch = convert(batch, to_conllu=True, with_misc=False)
            kept = {s.passage.line for s in batch.sentences if self._admits(len(s))}
            yield (
                writers[0].excerpt(p for p in batch.passages if p.line in kept),
                writers[1].excerpt(p for p in batch.passages if p.line not in kept),
            )

    def _admits(self, length: int) -> bool:
        [grade] = _GRADE.unpack(self._notes.read(_GRADE.size))
        is_kept = self._cuts[self._stratum(length)].admits(grade)
        (self.kept if is_kept else self.rejected).add(length)
        return is_kept

    def _stratum(self, length: int) -> int:
        return round(_STRATA_PER_DOUBLING * math.log2(length)) if self._by_length else 0


def _grade(result: SentenceResult) -> float:
    """Lower is better. Three digits, so that the number of different grades is bounded."""
    if result.expected_errors is not None:
        grade = result.expected_errors / len(result.words)
    else:
        # One common word would outweigh all others in a mean of raw counts.
        grade = -sum(math.log1p(max(word.score, 0)) for word in result.words) / len(result.words)
    return float(f"{grade:.3g}")


def _cuts(strata: dict[int, _Grades], share: float) -> dict[int, _Cut]:
    """From long sentences to short ones, which can best make up for the rounding before them."""
    cuts, owed = {}, 0.0
    for members in _merged(strata):
        grades: _Grades = defaultdict(Tally)
        for grade, tally in (item for stratum in members for item in strata[stratum].items()):
            grades[grade].add(tally.words, tally.sentences)
        owed += share * sum(tally.words for tally in grades.values())
        cut = _Cut(math.inf)
        for grade, tally in sorted(grades.items()):
            taken = min(tally.sentences, max(0, round(owed * tally.sentences / tally.words)))
            owed -= taken * tally.words / tally.sentences
            if taken < tally.sentences:
                cut = _Cut(grade, taken)
                break
        cuts.update(dict.fromkeys(members, cut))
    return cuts


def _merged(strata: dict[int, _Grades]) -> Iterator[list[int]]:
    sizes = Counter({s: sum(t.sentences for t in grades.values()) for s, grades in strata.items()})
    members, size, left = [], 0, sizes.total()
    for stratum in sorted(strata, reverse=True):
        members.append(stratum)
        size, left = size + sizes[stratum], left - sizes[stratum]
        if not left or min(size, left) >= _FEWEST_SENTENCES:
            yield members
            members, size = [], 0
