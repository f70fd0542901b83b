"""Writing words along a line: level, slanted, upright or bent."""

import re
from collections.abc import Sequence
from math import cos, radians, sin

from treeproof.diagrams.drawing.figure import RUN, SLANT, Figure, Label
from treeproof.diagrams.drawing.metrics import width_of
from treeproof.diagrams.structure import Part

# The distances from a line up to the foot of the letters on it, and to their top.
LIFT, HEIGHT = 5, 19

_SPACE = 4.5
_TOUCHING = 1.5
# What remains of a verb when a tokenizer has cut off its "n't", and what is drawn to complete it.
_CLIPPED_VERBS = {"ca": "[n]", "sha": "[ll]", "wo": "[=will]"}
_OPENING = frozenset("(-$")
_CLOSING = frozenset(("'s", "’s", "'", "’", "'ve", "’ve", ")", "-", *_CLIPPED_VERBS.values()))
# A participle straightens within this width.
_BEND = 34
# Letters that join or combine cannot be placed one by one, and fewer than four would crowd.
_BENDABLE = re.compile(r"[!-~]{4,}").fullmatch


class TextRun:
    """Words that are written one after another, with the offset of each."""

    def __init__(self, parts: Sequence[Part], brackets: bool = False) -> None:
        if len(parts) > 1 or (parts and parts[0].beside):
            parts = [each for part in parts for each in _with_neighbours(part)]
            # In "Attached is a draft" too, the auxiliary comes first.
            parts.sort(key=lambda part: (not part.is_auxiliary, part.position))
        texts = _texts(parts)
        self._spans: list[tuple[int, str, float, float]] = []
        self.width, previous = 0.0, None
        for id_, text in [(0, "("), *texts, (0, ")")] if brackets else texts:
            if previous is not None:
                self.width += _TOUCHING if previous in _OPENING or text in _CLOSING else _SPACE
            width = width_of(text)
            self._spans.append((id_, text, self.width, width))
            self.width, previous = self.width + width, text

    def write(self, figure: Figure, x: float, y: float) -> None:
        """Write the words on a horizontal line, starting at this point of it."""
        for id_, text, start, width in self._spans:
            figure.labels.append(Label(id_, text, x + start, y - LIFT, width))
        figure.cover(x + self.width, y - HEIGHT)

    def write_at(self, angle: float, figure: Figure, x: float, y: float) -> None:
        """Write the words on a line that is turned clockwise by `angle` degrees."""
        if not self._spans:
            return
        along, down = cos(radians(angle)), sin(radians(angle))
        for id_, text, start, width in self._spans:
            at = x + start * along + LIFT * down, y + start * down - LIFT * along
            figure.labels.append(Label(id_, text, *at, width, angle))
        top = y - HEIGHT * along
        # Cover the corner of the upright box, so that not even the boxes of two slanted words
        # overlap.
        figure.cover(x + self.width * along + HEIGHT * down, top)
        figure.cover(x + self.width * along, y + self.width * down)

    def write_bent(self, figure: Figure, x: float) -> None:
        """Write the words so that they come down a slant and level out on y = 0."""
        first = len(figure.labels)
        text = self._spans[0][1]
        letters = _bent_letters(text) if _BENDABLE(text) else ()
        # The higher it starts, the further left the slant is.
        x += letters[0][1] * RUN / 2 if letters else 0
        self.write(figure, x, 0)
        if letters:
            figure.labels[first] = figure.labels[first]._replace(letters=letters)
            figure.cover(x - LIFT, 0)
            figure.cover(x + HEIGHT, letters[0][1] - HEIGHT)


def _texts(parts: Sequence[Part]) -> list[tuple[int, str]]:
    texts: list[tuple[int, str]] = []
    for part in parts:
        if part.is_hyphenated and texts:
            texts.append((0, "-"))
        texts.append((part.id, part.text))
        if part.is_auxiliary and (rest := _CLIPPED_VERBS.get(part.text.lower())):
            texts.append((0, rest))
    return texts


def _with_neighbours(part: Part) -> list[Part]:
    return [part, *(each for beside in part.beside for each in (beside, *beside.beside))]


def _bent_letters(text: str) -> tuple[tuple[float, float, float], ...]:
    """Place the letters backwards, so that the word ends where a straight one would."""
    width = width_of(text)
    bend, letters = min(_BEND, 0.7 * width), []
    x, y, remaining = width, 0.0, width
    for letter in reversed(text):
        advance = width_of(letter)
        angle = SLANT * max(0, 1 - (remaining - advance / 2) / bend)
        # Inside a curve the tops of the letters would crowd.
        step = advance * (1.12 if angle else 1)
        x, y = x - step * cos(radians(angle)), y - step * sin(radians(angle))
        remaining -= advance
        letters.append((x, y, angle))
    return tuple(reversed(letters))
