"""Selecting and ranking the most suspect words, by a threshold, a number or a share."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import msgspec

from treeproof.errors import InputError, quote
from treeproof.formats.conll.sentence import Batch, Sentence
from treeproof.grammar.results import SentenceResult, WordResult

AMOUNT = r"^([0-9]{1,12}|(100|[0-9]{1,2}(\.[0-9]{1,6})?)%)$"


@dataclass(frozen=True)
class Amount:
    """A number of words, or a share of them."""

    value: Fraction
    is_share: bool = False

    @classmethod
    def parse(cls, text: str) -> "Amount":
        if not re.fullmatch(AMOUNT, text):
            raise InputError(f"{quote(text)} is not a number such as 50 or a share such as 5%.")
        if text.endswith("%"):
            return cls(Fraction(text[:-1]) / 100, is_share=True)
        return cls(Fraction(text))

    def of(self, words: int) -> int:
        return math.ceil(self.value * words) if self.is_share else int(self.value)

    def is_passed_by(self, count: int, words: int) -> bool:
        return count > self.value * (words if self.is_share else 1)


@dataclass(frozen=True)
class Selection:
    """Selects at most `top` words, among those that score `threshold` or less."""

    top: Amount | None = None
    threshold: float | None = None
    # Leave out the words that are not `is_doubtful`.
    doubtful_only: bool = False
    # Leave the sentences and the groups out of JSON.
    suspects_only: bool = False

    @classmethod
    def parse(
        cls, top: str | int | None, threshold: float | None, suspects_only: bool = False
    ) -> "Selection | None":
        if top is None and threshold is None:
            if suspects_only:
                raise InputError("To get only the suspects, say which with a top or a threshold.")
            return None
        if threshold is not None and not math.isfinite(threshold):
            raise InputError("The threshold must be a finite number.")
        return cls(None if top is None else Amount.parse(str(top)), threshold, False, suspects_only)


class Suspect(NamedTuple):
    word: WordResult
    sentence: Sentence
    # The sentence's index among all that were scored.
    number: int
    file: str | None

    @property
    def line(self) -> int:
        return self.sentence.line_of(self.word.id)

    def to_json(self, with_file: bool) -> dict[str, Any]:
        file = {"file": self.file} if with_file else {}
        place = {"line": self.line, "sentence": self.number, "sent_id": self.sentence.sent_id}
        return {**file, **place, "index": self.sentence.index, **msgspec.to_builtins(self.word)}


class Ranking:
    """Ranks the lowest score first. Ties go to flagged words, and then follow the file's order."""

    def __init__(self, selection: Selection) -> None:
        self.selection = selection
        self.below_threshold = 0
        self._kept: list[Suspect] = []
        self._ceiling = math.inf
        self._sentences = self._words = 0

    def add(self, batch: Batch, results: list[SentenceResult]) -> None:
        threshold, top = self.selection.threshold, self.selection.top
        for sentence, result in zip(batch.sentences, results, strict=True):
            words = result.words
            self._words += len(words)
            if threshold is not None:
                words = [word for word in words if word.lowest_score <= threshold]
                self.below_threshold += len(words)
            self._kept += [
                Suspect(word, sentence, self._sentences, batch.file)
                for word in words
                if (word.score <= self._ceiling or word.cells) and self._is_eligible(word)
            ]
            self._sentences += 1
        # A share only becomes a number when the input ends, so no word can be dropped before then.
        if top and not top.is_share and len(self._kept) > 2 * top.value:
            self._kept = self.suspects()
            self._ceiling = self._kept[-1].word.lowest_score if self._kept else -math.inf

    def _is_eligible(self, word: WordResult) -> bool:
        return not self.selection.doubtful_only or word.is_doubtful

    def suspects(self) -> list[Suspect]:
        ranked = sorted(self._kept, key=lambda s: (s.word.lowest_score, not s.word.flagged))
        return ranked[: self.selection.top.of(self._words)] if self.selection.top else ranked
