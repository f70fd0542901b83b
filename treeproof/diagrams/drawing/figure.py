"""Lines and words around an origin, with y running down.

A figure knows its upright bounding box, and also its extent across the direction of the slants. Two
figures that are apart by either measure cannot touch, so parallel slants may stand close.
"""

from math import cos, radians, sin
from typing import NamedTuple

SLANT = 55
SIN, COS = sin(radians(SLANT)), cos(radians(SLANT))
# How far a slant goes right for each step down.
RUN = COS / SIN


class Point(NamedTuple):
    x: float
    y: float

    @property
    def across(self) -> float:
        """Where a slant through this point meets y = 0."""
        return self.x - self.y * RUN

    def moved(self, x: float, y: float) -> "Point":
        return Point(self.x + x, self.y + y)


class Line(NamedTuple):
    x1: float
    y1: float
    x2: float
    y2: float
    is_dashed: bool


class Label(NamedTuple):
    # The id of the word, or 0 for text that is not a word of the sentence.
    id: int
    text: str
    x: float
    y: float
    width: float
    angle: float = 0
    # For a bent word: each letter's offset and angle.
    letters: tuple[tuple[float, float, float], ...] = ()


class Figure:
    def __init__(self) -> None:
        self.lines: list[Line] = []
        self.labels: list[Label] = []
        self.figures: list[tuple[Figure, float, float]] = []
        self.left = self.right = self.top = self.bottom = 0.0
        self.first_slant = self.last_slant = 0.0
        # The length of the line above from which this figure hangs.
        self.span = 0.0
        # Where a dashed line may arrive from above, and where a post may leave downwards.
        self.pronoun: Point | None = None
        self.verb: Point | None = None
        self.post: Point | None = None

    def cover(self, x: float, y: float) -> None:
        # This is the hottest code of a drawing. `min` and `max` would take three times as long.
        if x > self.right:
            self.right = x
        elif x < self.left:
            self.left = x
        if y > self.bottom:
            self.bottom = y
        elif y < self.top:
            self.top = y
        across = x - y * RUN
        if across > self.last_slant:
            self.last_slant = across
        elif across < self.first_slant:
            self.first_slant = across

    def line(self, x1: float, y1: float, x2: float, y2: float, is_dashed: bool = False) -> None:
        self.lines.append(Line(x1, y1, x2, y2, is_dashed))
        self.cover(x1, y1)
        self.cover(x2, y2)

    def add(self, other: "Figure", x: float, y: float) -> None:
        self.figures.append((other, x, y))
        across = x - y * RUN
        self.left = min(self.left, other.left + x)
        self.right = max(self.right, other.right + x)
        self.top = min(self.top, other.top + y)
        self.bottom = max(self.bottom, other.bottom + y)
        self.first_slant = min(self.first_slant, other.first_slant + across)
        self.last_slant = max(self.last_slant, other.last_slant + across)

    def add_with_pronoun(self, other: "Figure", x: float, y: float) -> None:
        self.add(other, x, y)
        if other.pronoun and not self.pronoun:
            self.pronoun = other.pronoun.moved(x, y)
