"""Small parts of text output: counts, tables and lines."""

from collections.abc import Iterable, Iterator, Sequence

from click import unstyle


def table(rows: Sequence[Sequence[str]], left: int = 1) -> Iterator[str]:
    """Align columns: the first `left` of them to the left, and the others to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = enumerate(zip(row, widths, strict=True))
        yield "  ".join(c.ljust(w) if n < left else c.rjust(w) for n, (c, w) in cells).rstrip()


def encode_lines(lines: Iterable[str], colour: bool) -> bytes:
    """Join the lines for writing. Without `colour`, their styles are taken out."""
    text = "\n".join([*lines, ""])
    return (text if colour else unstyle(text)).encode()
