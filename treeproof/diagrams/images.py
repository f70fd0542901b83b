"""Turning the SVG of diagrams into PNG or PDF."""

import re
from types import ModuleType

from treeproof.diagrams.drawing.svg import for_inlining
from treeproof.errors import LimitError, MissingExtraError

FORMATS = ("png", "pdf")
# Twice the SVG's size stays sharp on a dense screen.
_SCALE = 2
_MOST_PIXELS = 100_000_000
_SIZE = re.compile(r'width="(\d+)" height="(\d+)"')
# A picture has no page to take its colours from.
_BACKGROUND = '</title><rect width="100%" height="100%" fill="white"/>'


def converter() -> ModuleType:
    try:
        import vl_convert
    except ImportError:
        raise MissingExtraError(
            "PNG and PDF need the extra `images`. In a clone: pip install '.[images]'"
        ) from None
    module: ModuleType = vl_convert
    return module


def as_image(svg: str, format_: str) -> bytes:
    width, height = map(int, _SIZE.findall(svg)[0])
    if format_ == "png" and width * height * _SCALE**2 > _MOST_PIXELS:
        raise LimitError(
            f"The picture would have over {_MOST_PIXELS:,} pixels. Draw fewer sentences, or write "
            "PDF, SVG or HTML."
        )
    on_white = for_inlining(svg).replace("</title>", _BACKGROUND, 1)
    if format_ == "png":
        return bytes(converter().svg_to_png(on_white, scale=_SCALE))
    return bytes(converter().svg_to_pdf(on_white))
