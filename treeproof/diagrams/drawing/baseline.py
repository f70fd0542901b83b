"""A horizontal line that grows to the right, and keeps the things on and under it apart."""

from collections.abc import Sequence
from math import atan, degrees, inf
from typing import NamedTuple

from treeproof.diagrams.drawing.figure import RUN, Figure, Point
from treeproof.diagrams.drawing.text_run import HEIGHT, TextRun
from treeproof.diagrams.structure import Orientation, Part

PAD = 10
GAP = 8
BAR_ABOVE, BAR_BELOW = 20, 11
# A dashed line stops just above a word.
ABOVE_WORD = HEIGHT + 1
_AFTER_SLANT = 34
# The least space between two things that hang side by side. With less they would seem joined.
_BETWEEN = 14
_STEP = 11
_EXPLETIVE_HEIGHT = 40
_STAND_HEIGHT, _STAND_WIDTH = 13, 9


class Hanger(NamedTuple):
    """What hangs from one point of a line."""

    figure: Figure
    # A subordinate clause that a dashed line, its tie, joins to the figure. How deep it lies is
    # decided later, and `foot` is the least depth.
    clause: Figure | None = None
    foot: float = 0


def tie(figure: Figure, x: float, hanger: Hanger) -> None:
    """Draw a hanger's dashed line from `x`, and put its clause below the rest of the figure."""
    clause = hanger.clause
    assert clause
    end = _end_of_tie(clause)
    y = max(figure.bottom, hanger.foot) + 2 * GAP - clause.top
    depth = y + end.y
    figure.line(x, 0, x + depth * RUN, depth, is_dashed=True)
    figure.add(clause, x + depth * RUN - end.x, y)


def _end_of_tie(clause: Figure) -> Point:
    return clause.pronoun or clause.verb or Point(0, 0)


class Baseline:
    def __init__(self, x: float = 0, has_post: bool = False) -> None:
        self.figure = Figure()
        # Where the next word may start, and the ends of the line itself.
        self.x = x
        self._start, self._end = 0.0, x
        self._has_post = has_post
        self.ends_in_branches = False
        # How far the things under the line reach, upright and along the slants.
        self._right = self._last_slant = -inf
        self._wall = -inf
        self._ties: list[tuple[float, Hanger]] = []

    def word(
        self, part: Part, hangers: Sequence[Hanger], is_verb: bool = False, brackets: bool = False
    ) -> None:
        figure, words = self.figure, TextRun([part], brackets)
        expletives = TextRun(part.expletives) if part.expletives else None
        width = max(words.width, expletives.width) if expletives else words.width
        is_tie_target = part.is_relative or (is_verb and not figure.verb)
        if is_tie_target:
            self.x = max(self.x, figure.last_slant - ABOVE_WORD * RUN - width / 2 - PAD / 2)
        start = x = self.x + (0 if brackets else PAD)
        if is_verb and self._has_post and not figure.post:
            share = 0.7 if part.orientation is Orientation.GERUND else 0.2
            start = x = self.post(start + share * width) - share * width
        self._end = max(self._end, x + width + PAD)
        # A dashed line to a word below this one must stay to the right of this word.
        passing = x + width + HEIGHT * RUN
        for hanger in hangers:
            self._hang(hanger, start + 2, passing)
        if hangers and not (figure.post or figure.pronoun or brackets or part.appositives):
            x = start if part.orientation is Orientation.BENT else (x + self._end - PAD - width) / 2
        top = self._write(words, part.orientation, x + (width - words.width) / 2)
        if expletives:
            top = self._expletives(expletives, x + width / 2, top)
        if part.is_relative:
            figure.pronoun = Point(x + width / 2, top)
        if is_verb and not figure.verb:
            figure.verb = Point(x + width / 2, top)
        is_followed = part.appositives and not (brackets or figure.pronoun)
        self.x = x + width + GAP if is_followed else self._end

    def _write(self, words: TextRun, orientation: Orientation, x: float) -> float:
        """Write the words, and return the height at which a dashed line to them should stop."""
        if orientation is Orientation.BENT and x <= PAD:
            words.write_bent(self.figure, x - PAD + 2)
        elif orientation is Orientation.GERUND:
            edge = x + 0.45 * words.width
            slope = _STEP / (0.55 * words.width + PAD)
            words.write_at(degrees(atan(slope)), self.figure, x, -_STEP - slope * (edge - x))
            self.figure.line(x - PAD / 2, -_STEP, edge, -_STEP)
            self.figure.line(edge, -_STEP, edge, 0)
            self._start = edge if self._has_post and not self.figure.verb else self._start
            return -ABOVE_WORD - 2 * _STEP
        else:
            words.write(self.figure, x, 0)
        return -ABOVE_WORD

    def _expletives(self, words: TextRun, middle: float, top: float) -> float:
        y, half = top + ABOVE_WORD - _EXPLETIVE_HEIGHT, words.width / 2
        words.write(self.figure, middle - half, y)
        self.figure.line(middle - half - GAP, y, middle + half + GAP, y)
        self.figure.line(middle, y, middle, top, is_dashed=True)
        return y - ABOVE_WORD

    def _hang(self, hanger: Hanger, earliest: float, passing: float) -> None:
        figure = hanger.figure
        if hanger.clause and self._has_post:
            # Draw the tie now. If it waited for `finish`, its clause might come to lie across the
            # post.
            tie(figure, 0, hanger)
            hanger = Hanger(figure)
        x = max(earliest, self._first_clear_x(figure), self._wall - figure.left)
        if figure.pronoun:
            x = max(x, max(passing, self.figure.last_slant) + GAP - figure.pronoun.across)
            self._end = max(self._end, x + figure.pronoun.across + PAD)
        if hanger.clause and self._ties:
            # The earlier dashed line runs deeper, to the left of this clause.
            overhang = _end_of_tie(hanger.clause).across - hanger.clause.first_slant
            x = max(x, self._ties[-1][0] + overhang + GAP)
        self.figure.add_with_pronoun(figure, x, 0)
        self._right = inf if hanger.clause else max(self._right, x + figure.right)
        self._last_slant = max(self._last_slant, x + figure.last_slant)
        self._end = max(self._end, x + figure.span + _AFTER_SLANT)
        if hanger.clause:
            self._ties.append((x, hanger))

    def _first_clear_x(self, figure: Figure) -> float:
        """Return the first x at which a figure is clear of everything under the line."""
        return min(self._right - figure.left, self._last_slant - figure.first_slant) + _BETWEEN

    def post(self, earliest: float) -> float:
        """Reserve space for a post: the line down to a pedestal or to the next clause."""
        x = max(earliest, self._right + GAP)
        self.figure.post, self._wall = Point(x, 0), x + PAD
        return x

    def bar(self, below: float = 0, lean: float = 0) -> None:
        x = max(self._end, min(self._right, self._last_slant) - GAP) + lean
        self.figure.line(x - lean, -BAR_ABOVE, x, below)
        self.x = self._end = x

    def bracket(self, text: str) -> None:
        words = TextRun([Part(0, 0, text, Orientation.HORIZONTAL)])
        words.write(self.figure, self._end, 0)
        self.x = self._end = self._end + words.width + (PAD if text == ")" else 0)

    def fork(self, fork: Figure, opens: bool, closes: bool, is_verb: bool) -> None:
        """The line stops where the fork opens, and goes on where it closes."""
        self.ends_in_branches = not closes
        figure, x = self.figure, self._end
        if opens:
            x = max(x + PAD, self._first_clear_x(fork))
            if is_verb and self._has_post and not figure.post:
                x = self.post(x) + PAD
            if tie_target := fork.pronoun or (fork.verb if is_verb else None):
                x = max(x, figure.last_slant + GAP - tie_target.across)
            figure.line(self._start, 0, x, 0)
        figure.add_with_pronoun(fork, x, 0)
        if is_verb and fork.verb:
            figure.verb = fork.verb.moved(x, 0)
        self._right = max(self._right, x + fork.right)
        self._last_slant = max(self._last_slant, x + fork.right)
        self.x = self._start = self._end = x + fork.right

    def pedestal(self, phrase: Figure) -> None:
        assert phrase.post
        x = self._end + GAP - phrase.left
        y = -phrase.bottom - _STAND_HEIGHT - GAP
        y = min(y, -phrase.post.y - _EXPLETIVE_HEIGHT)
        post = x + phrase.post.x
        self.figure.add_with_pronoun(phrase, x, y)
        self.figure.line(post, y + phrase.post.y, post, -_STAND_HEIGHT)
        for side in (-_STAND_WIDTH, _STAND_WIDTH):
            self.figure.line(post, -_STAND_HEIGHT, post + side, 0)
        self._end = post + _STAND_WIDTH + 2 * PAD
        self.x = max(self._end, x + phrase.right + GAP)

    def extend(self) -> None:
        """Run the line past whatever overhangs its end, since more is to follow."""
        self._end = max(self._end, self.x, self._start + PAD)

    def finish(self) -> Figure:
        if not self.ends_in_branches:
            self.figure.line(self._start, 0, self._end, 0)
        for x, hanger in reversed(self._ties):
            tie(self.figure, x, hanger)
        return self.figure

    @property
    def end(self) -> float:
        """The x from which the line could be continued."""
        return self._end
