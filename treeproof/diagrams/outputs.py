"""Writing diagrams as JSON, as one SVG or as a page.

No writer yields a byte before the first diagram is drawn, so refused input writes nothing.
"""

from collections.abc import Iterable, Iterator
from math import ceil

import msgspec

from treeproof.diagrams import html_page
from treeproof.diagrams.drawing import svg
from treeproof.diagrams.drawing.metrics import width_of
from treeproof.diagrams.results import DiagramResult
from treeproof.diagrams.stream import Diagrams

_CAPTION_HEIGHT = 32
_LONGEST_CAPTION = 160


def as_json(diagrams: Diagrams, standalone: bool = True) -> Iterator[bytes]:
    opening, separator = b'{"diagrams":[', b""
    for drawn in diagrams:
        drawn.svg = drawn.svg if standalone else svg.for_inlining(drawn.svg)
        yield opening + separator + msgspec.json.encode(drawn)
        opening, separator = b"", b","
    remarks = {
        "problems": [problem.to_json(diagrams.several_files) for problem in diagrams.problems],
        "warnings": [warning.to_json(diagrams.several_files) for warning in diagrams.warnings],
    }
    yield opening + b"]," + msgspec.json.encode(remarks)[1:] + b"\n"


def as_svg(diagrams: Iterable[DiagramResult], standalone: bool = True) -> Iterator[bytes]:
    stacked = stacked_svg(list(diagrams))
    yield (stacked if standalone else svg.for_inlining(stacked)).encode() + b"\n"


def stacked_svg(diagrams: list[DiagramResult]) -> str:
    """Return a single diagram as it is, or stack several with each under its sentence."""
    if len(diagrams) == 1:
        return diagrams[0].svg
    pieces, width, y = [], 2 * svg.MARGIN, 0
    for drawn in diagrams:
        is_long = len(drawn.text) > _LONGEST_CAPTION
        caption = drawn.text[:_LONGEST_CAPTION] + "…" if is_long else drawn.text
        y += _CAPTION_HEIGHT
        pieces.append(
            f'<text x="{svg.MARGIN}" y="{y - 4}" font-style="italic" {svg.TEXT_STYLE}>'
            f"{svg.as_text(caption)}</text>"
            f'<g transform="translate(0 {y})">{svg.for_inlining(drawn.svg)}</g>\n'
        )
        width = max(width, drawn.width, ceil(width_of(caption)) + 2 * svg.MARGIN)
        y += drawn.height
    title = f"{len(diagrams):,} sentence diagrams"
    return f"{svg.opening(width, y, title, role='group')}\n{''.join(pieces)}</svg>"


def as_html(diagrams: Diagrams) -> Iterator[bytes]:
    opening = html_page.opening("Sentence diagrams")
    for drawn in diagrams:
        yield (opening + html_page.figure(drawn)).encode()
        opening = ""
    yield (opening + html_page.closing(diagrams.problems, diagrams.warnings)).encode()
