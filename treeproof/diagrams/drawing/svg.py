"""Writing a figure as SVG.

The SVG has no ids and is styled only by attributes. So any number of them can be inlined in a page
whose policy forbids inline styles, where they take the colour of the page's text.
"""

from collections.abc import Container
from functools import lru_cache
from html import escape
from math import ceil
from typing import NamedTuple

from treeproof.diagrams.drawing.figure import Figure, Label
from treeproof.diagrams.drawing.metrics import FONTS, SIZE, displayable

MARGIN = 12
# This style is for a file on its own, which has no page to take its colours from. Its selector does
# not match an inlined diagram.
STANDALONE = "<style>svg:root{color-scheme:light dark;background:Canvas;color:CanvasText}</style>"
TEXT_STYLE = (
    f'font-family="{FONTS}" font-size="{SIZE}" fill="currentColor" '
    'text-rendering="geometricPrecision"'
)

# This red is legible on white and on black. The bold weight also shows in greyscale print.
_SUSPECT = ' class="suspect" fill="#e5383b" font-weight="bold"'
_DASHED = ' stroke-dasharray="4 4"'
_STROKES = 'stroke="currentColor" stroke-width="1.2" stroke-linecap="round"'


class Picture(NamedTuple):
    svg: str
    width: int
    height: int


def to_svg(figure: Figure, sentence: str, description: str, suspects: Container[int]) -> Picture:
    lines: list[str] = []
    labels: list[tuple[int, str]] = []
    pending = [(figure, MARGIN - figure.left, MARGIN - figure.top)]
    while pending:
        part, x, y = pending.pop()
        for x1, y1, x2, y2, is_dashed in part.lines:
            lines.append(
                f'<line x1="{x + x1:.1f}" y1="{y + y1:.1f}" x2="{x + x2:.1f}" y2="{y + y2:.1f}"'
                f"{_DASHED if is_dashed else ''}/>"
            )
        for label in part.labels:
            labels.append((label.id, _text(label, x, y, label.id in suspects)))
        for inner, dx, dy in part.figures:
            pending.append((inner, x + dx, y + dy))
    # The words are written in sentence order, for readers who select or search the text.
    labels.sort()
    width = ceil(figure.right - figure.left) + 2 * MARGIN
    height = ceil(figure.bottom - figure.top) + 2 * MARGIN
    svg = (
        f"{opening(width, height, f'Diagram of: {sentence}')}<desc>{as_text(description)}</desc>"
        f"<g {_STROKES}>{''.join(lines)}</g>"
        f"<g {TEXT_STYLE}>{''.join([text for _, text in labels])}</g></svg>"
    )
    return Picture(svg, width, height)


def opening(width: int, height: int, title: str, role: str = "img") -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" class="treeproof-diagram" role="{role}" direction="ltr">'
        f"<title>{as_text(title)}</title>{STANDALONE}"
    )


def for_inlining(svg: str) -> str:
    """Remove the one style element, which a strict content security policy would report."""
    return svg.replace(STANDALONE, "", 1)


def as_text(text: str) -> str:
    return escape(displayable(text), quote=False)


_word_as_text = lru_cache(maxsize=1 << 14)(as_text)


def _text(label: Label, dx: float, dy: float, is_suspect: bool) -> str:
    id_, text, x, y, width, angle, letters = label
    x, y = x + dx, y + dy
    if letters:
        xs = " ".join([f"{x + letter[0]:.1f}" for letter in letters])
        ys = " ".join([f"{y + letter[1]:.1f}" for letter in letters])
        angles = " ".join([f"{letter[2]:.0f}" for letter in letters])
        place = f'x="{xs}" y="{ys}" rotate="{angles}"'
    else:
        place = (
            f'transform="translate({x:.1f} {y:.1f}) rotate({angle:.0f})"'
            if angle
            else f'x="{x:.1f}" y="{y:.1f}"'
        )
        place += f' textLength="{width:.1f}" lengthAdjust="spacingAndGlyphs"'
    word = f'data-id="{id_}"{_SUSPECT if is_suspect else ""} ' if id_ else ""
    return f"<text {word}{place}>{_word_as_text(text)}</text>"
