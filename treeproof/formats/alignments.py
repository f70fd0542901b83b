"""Word alignments in Pharaoh format: a line for each sentence pair, such as `0-0 1-2 2p1`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from treeproof.errors import InputError, quote
from treeproof.formats.conll.reader import Upload
from treeproof.formats.decoding import Text, lines_in

# A source word and a target word, counted from 0.
Link = tuple[int, int]

_LINK = re.compile(r"([0-9]{1,9})([-p?])([0-9]{1,9})", re.IGNORECASE).fullmatch
_NUMBER = re.compile(r"[0-9]{1,9}").fullmatch
_DIVIDERS = str.maketrans('\ufeff\x1a,;"', "     ")
# In this many lines of links, some sentence's first word is sure to have a link.
_LINES_TO_EXPECT_ZERO = 20


class Alignment(NamedTuple):
    sure: frozenset[Link] = frozenset()
    possible: frozenset[Link] = frozenset()


@dataclass
class _Side:
    """What has been seen of the first numbers of all links, or of the second numbers."""

    has_zero: bool = False
    # How far a number has pointed past the end of its own sentence, and of the other sentence.
    overshoot: int = 0
    overshoot_if_swapped: int = 0

    def note(self, numbers: list[int], length: int, other_length: int) -> None:
        self.has_zero = self.has_zero or 0 in numbers
        self.overshoot = max(self.overshoot, max(numbers) + 1 - length)
        self.overshoot_if_swapped = max(self.overshoot_if_swapped, max(numbers) + 1 - other_length)


class AlignmentReader:
    """Reads a file in step with the sentences. Trust its links only after `finish` has returned.

    Only the whole file shows why a link does not fit. So a line with such a link gives no links,
    and `finish` raises the error.
    """

    def __init__(
        self, upload: Upload, role: str, count_from: int | None = None, swapped: bool = False
    ) -> None:
        """`role` is "forward" or "reverse". With no `count_from`, 0 is expected and checked."""
        self.file = upload.file
        self._lines = _lines(upload)
        self._role, self._count_from, self._swapped = role, count_from, swapped
        self._pairs = self._lines_read = self._lines_with_links = 0
        self._last_number: int | None = None
        self._sides = _Side(), _Side()
        self._misfit: InputError | None = None

    def next(self, lengths: tuple[int, int] | None) -> Alignment:
        """Return the next pair's links, given its two lengths. Pass None if it is broken."""
        self._pairs += 1
        if (line := next(self._lines, None)) is None:
            return Alignment()
        self._lines_read += 1
        sure, possible = self._parse(line)
        if lengths is None or not (links := sure + possible):
            return Alignment()
        self._lines_with_links += 1
        sources, targets = [link[0] for link in links], [link[1] for link in links]
        self._sides[0].note(sources, *lengths)
        self._sides[1].note(targets, *reversed(lengths))
        if max(sources) < lengths[0] and max(targets) < lengths[1]:
            return Alignment(frozenset(sure), frozenset(possible) - frozenset(sure))
        self._misfit = self._misfit or self._describe_misfit(links, lengths)
        return Alignment()

    def finish(self) -> None:
        """Refuse a file of another length, or one whose links do not fit the sentences."""
        lines = self._lines_read
        for number, line in enumerate(self._lines, lines + 1):
            lines = number if line.strip() else lines
        if lines != self._pairs:
            raise InputError(
                f"The files have different lengths: the {self._role} alignment has {lines:,} "
                f"line{'s' * (lines != 1)}, for {self._pairs:,} sentence "
                f"pair{'s' * (self._pairs != 1)}. Give each pair one line, and an empty one "
                "if it has no links.",
                file=self.file,
            )
        has_zero = self._count_from is not None or any(side.has_zero for side in self._sides)
        if self._misfit:
            cause = self._cause(has_zero)
            raise InputError(f"{self._misfit.message} {cause}", self._misfit.line, self.file)
        if not has_zero and self._lines_with_links >= _LINES_TO_EXPECT_ZERO:
            raise InputError(
                "No link has the index 0, so the links seem to count from 1 (1-based). "
                "Say which is meant, with --count-from 1 or --count-from 0 (?count_from=).",
                file=self.file,
            )

    def swapped_remedy(self) -> str:
        if self._swapped:
            return f"Do not name the {self._role} file under --swapped (?swapped=)."
        return f"If so, add --swapped {self._role} (?swapped={self._role}), or both for both files."

    def _cause(self, has_zero: bool) -> str:
        from_one = (
            "No link has the index 0, so the links seem to count from 1 (1-based). "
            "If so, add --count-from 1 (?count_from=1)."
        )
        swapped = (
            "All links would fit the other way round, so the directions seem swapped: "
            f"target-source, where source-target is expected. {self.swapped_remedy()}"
        )
        overshoot = max(side.overshoot for side in self._sides)
        if_swapped = max(side.overshoot_if_swapped for side in self._sides)
        if not has_zero and overshoot == 1:
            return from_one
        if if_swapped == 0:
            return swapped
        if not has_zero and if_swapped == 1:
            return f"{from_one} {swapped}"
        return (
            "Links must count the syntactic words of these very sentences: the parts of a "
            "multiword token, and no empty nodes. Align them again, or check that no line has "
            "slipped."
        )

    def _describe_misfit(self, links: list[Link], lengths: tuple[int, int]) -> InputError:
        link = next(link for link in links if link[0] >= lengths[0] or link[1] >= lengths[1])
        side, length = ("source", lengths[0]) if link[0] >= lengths[0] else ("target", lengths[1])
        written = [n + (self._count_from or 0) for n in (link[::-1] if self._swapped else link)]
        return InputError(
            f"The link {written[0]}-{written[1]} points past the last word of the {side} "
            f"sentence, which has {length:,}.",
            self._lines_read,
        )

    def _without_number(self, texts: list[str]) -> list[str]:
        """SimAlign starts every line with the number of its sentence."""
        is_numbered = self._lines_read == 1 or self._last_number is not None
        if not (is_numbered and texts and _NUMBER(texts[0])):
            return texts
        if self._last_number is not None and int(texts[0]) <= self._last_number:
            message = "The lines are not in the order of their numbers. Sort them."
            raise InputError(message, self._lines_read, self.file)
        self._last_number = int(texts[0])
        return texts[1:]

    def _parse(self, line: str) -> tuple[list[Link], list[Link]]:
        sure: list[Link] = []
        possible: list[Link] = []
        first = self._count_from or 0
        for text in self._without_number(line.split()):
            if not (found := _LINK(text)):
                raise InputError(
                    f"{quote(text)} is not a link. A line of an alignment holds only links, "
                    "such as 0-0 1-2, or 1p2 for a possible one.",
                    self._lines_read,
                    self.file,
                )
            link = int(found[1]) - first, int(found[3]) - first
            if first and min(link) < 0:
                raise InputError(
                    f"The link {text} has the index 0, so the links do not count from 1. "
                    "Leave out --count-from (?count_from=).",
                    self._lines_read,
                    self.file,
                )
            (sure if found[2] == "-" else possible).append(link[::-1] if self._swapped else link)
        return sure, possible


def _lines(upload: Upload) -> Iterator[str]:
    """Yield the file's lines, without the empty one after the last line end."""
    try:
        text = Text(iter(upload.chunks), upload.encoding)
        lines = lines_in(text.blocks(), text.newline)
        previous = next(lines)
        for line in lines:
            yield previous.translate(_DIVIDERS)
            previous = line
        if last := previous.translate(_DIVIDERS).strip():
            yield last
    except InputError as error:
        error.file = error.file or upload.file
        raise
