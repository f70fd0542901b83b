"""One sentence as its file has it. Each line of a file belongs to exactly one raw sentence."""

import re
from dataclasses import dataclass, field

from treeproof.formats.conll.dialect import Dialect
from treeproof.formats.conll.layout import Layout

LEADING_NUMBER = re.compile(r"([0-9]{1,9})(-?)").match
# If spaces stand where tabs should, the cell holds the rest of the row too.
_IS_ID = re.compile(r"[0-9]+$|[0-9]+( +\S+){6}").match


@dataclass(slots=True)
class RawSentence:
    """A sentence's unparsed lines, including its comments and the blank lines after it."""

    line: int
    dialect: Dialect
    layout: Layout
    lines: list[str] = field(default_factory=list)
    # The index in `lines` of each row. A row is a line that is not blank, a comment or the header.
    offsets: list[int] = field(default_factory=list)
    comments: dict[int, str] = field(default_factory=dict)
    header: int | None = None
    # The cells of each row, once they have been asked for.
    known_rows: list[list[str]] | None = None
    # How many lines there are.
    size: int = 0

    @property
    def rows(self) -> list[list[str]]:
        if self.known_rows is None:
            self.known_rows = [self.dialect.split(self.lines[offset]) for offset in self.offsets]
        return self.known_rows

    def row(self, index: int) -> list[str]:
        if self.known_rows is None:
            return self.dialect.split(self.lines[self.offsets[index]])
        return self.known_rows[index]

    def cell(self, row: int, name: str) -> str:
        cells, column = self.row(row), self.layout.columns[name]
        return cells[column] if column < len(cells) else ""

    @property
    def numbered_rows(self) -> list[int]:
        """The offsets of the rows with a word's id. A title, for example, has none."""
        return [offset for n, offset in enumerate(self.offsets) if _IS_ID(self.cell(n, "ID"))]

    def rewritten(self, lines: list[str], dialect: Dialect, layout: Layout) -> "RawSentence":
        """Return a copy with the lines replaced by their equivalents in another format."""
        same = self.offsets, self.comments, self.header
        return RawSentence(self.line, dialect, layout, lines, *same, size=self.size)

    def append(self, line: str) -> int:
        """Add a line, and return its offset."""
        self.lines.append(line)
        self.size += 1
        return self.size - 1


def next_id(raw: RawSentence) -> int | None:
    """Return the id that one more word would have."""
    last = LEADING_NUMBER(raw.cell(-1, "ID")) if raw.offsets else None
    return int(last[1]) + (not last[2]) if last else None
