"""Dividing a file's lines among its sentences, so that each line belongs to exactly one."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from treeproof.errors import InputError
from treeproof.formats.dialect import TAB, Dialect
from treeproof.formats.layout import Layout, named_layout, trimmed

_WORD_STARTS = [*(f"{word}\t" for word in range(1, 1001)), "\n"]
_BLANK, _COMMENT, _HEADER, _ROW = "blank", "comment", "header", "row"
_PLAIN_COMMENT = re.compile(r'# (?:sent_id|text|new)[^\t\r"]*').fullmatch
_OPENING_ID = re.compile(r"1|1\.0|1-[0-9]+|0|0\.1").fullmatch
_BEFORE_FIRST_WORD = re.compile(r"1-[0-9]+|0(\.[0-9]+)?").fullmatch
_LEADING_NUMBER = re.compile(r"([0-9]{1,9})(-?)").match
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|###+").fullmatch


@dataclass(slots=True)
class Passage:
    """One sentence as the file has it, with its comments and the blank lines after it."""

    line: int
    dialect: Dialect
    layout: Layout
    lines: list[str] = field(default_factory=list)
    # Indices into `lines`. A row is a line that is neither blank nor a comment nor the header.
    offsets: list[int] = field(default_factory=list)
    comments: dict[int, str] = field(default_factory=dict)
    header: int | None = None
    # The rows that did not start with the next word's id and a tab.
    unusual: list[int] = field(default_factory=list)
    # The cells of each row. Most sentences are read without them, which is much faster.
    known_rows: list[list[str]] | None = None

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

    def extend(self, other: "Passage") -> None:
        offsets = [offset + len(self.lines) for offset in other.offsets]
        self.offsets += offsets
        self.unusual += offsets
        self.lines += other.lines


def divide(
    runs: Iterable[list[str]], dialect: Dialect, layout: Layout, most_lines: int
) -> Iterator[Passage]:
    """Divide a file's runs of lines. A passage is cut at `most_lines`, to keep memory flat."""
    previous = None
    for passage in _cut(runs, dialect, layout, most_lines):
        if previous and len(previous.lines) < most_lines and _continues(previous, passage):
            previous.extend(passage)
            continue
        if previous:
            yield previous
        previous = passage
    if previous:
        yield previous


def _cut(
    runs: Iterable[list[str]], dialect: Dialect, layout: Layout, most_lines: int
) -> Iterator[Passage]:
    """Cut at blank lines, and where the ids start again without one."""
    passage, ended = Passage(1, dialect, layout), False
    starts, words = _word_starts(dialect, layout), 0
    for block in _blocks(runs):
        if ended and (ordinary := _ordinary(block, passage, starts)):
            yield passage
            passage = ordinary
            continue
        for line in block:
            # Nearly every line is the next word, and needs no closer look.
            if line.startswith(starts[words]) and not ended and (words or not passage.offsets):
                passage.offsets.append(len(passage.lines))
                passage.lines.append(line)
                words += 1
                continue
            kind, content = _classify(line, dialect, layout, passage)
            if kind is _BLANK:
                ended = bool(passage.offsets)
            elif passage.offsets and (ended or kind is _HEADER):
                yield passage
                passage, ended, words = _after(passage), False, 0
            elif passage.offsets and kind is _ROW and _starts_again(passage, content):
                following = _take_last_comments(passage)
                yield passage
                passage, words = following, 0
            offset = len(passage.lines)
            passage.lines.append(line)
            if kind is _COMMENT:
                passage.comments[offset] = content
            elif kind is _HEADER:
                layout = passage.layout = named_layout(dialect.split(line)) or layout
                starts, passage.header = _word_starts(dialect, layout), offset
            elif kind is _ROW:
                passage.offsets.append(offset)
                if line.startswith(starts[words]):
                    words += 1
                else:
                    passage.unusual.append(offset)
            if len(passage.lines) >= most_lines:
                yield passage
                passage, ended, words = _after(passage), False, 0
    yield passage


def _blocks(runs: Iterable[list[str]]) -> Iterator[list[str]]:
    """The lines, divided after each empty one and at the end of each run."""
    for run in runs:
        start = 0
        for _ in range(run.count("")):
            end = run.index("", start) + 1
            yield run[start:end]
            start = end
        yield run[start:]


def _ordinary(block: list[str], previous: Passage, starts: list[str]) -> Passage | None:
    """The shortcut for a block that is plain comments, words 1, 2, 3 … and an empty line."""
    first, last = 0, len(block) - 1
    while first < last and _PLAIN_COMMENT(block[first]):
        first += 1
    if first >= last or block[last] or not all(map(str.startswith, block[first:last], starts)):
        return None
    line, comments = previous.line + len(previous.lines), dict(enumerate(block[:first]))
    return Passage(line, previous.dialect, previous.layout, block, [*range(first, last)], comments)


def _classify(line: str, dialect: Dialect, layout: Layout, passage: Passage) -> tuple[str, str]:
    """A line's kind, with the text of a comment or the id of a row."""
    if not line:
        return _BLANK, ""
    if dialect.delimiter == TAB and _PLAIN_COMMENT(line):
        return _COMMENT, line
    cells = dialect.split(line)
    column = layout.columns["ID"]
    word_id = cells[column] if column < len(cells) else ""
    if word_id.isdigit():
        return _ROW, word_id
    if not "".join(cells).strip():
        return _BLANK, ""
    is_comment = _is_comment(cells, layout)
    try:
        if (not is_comment or "global.columns" in line.lower()) and named_layout(cells):
            return _HEADER, ""
    except InputError as error:
        raise InputError(error.message, passage.line + len(passage.lines)) from None
    return (_COMMENT, dialect.delimiter.join(trimmed(cells))) if is_comment else (_ROW, word_id)


def _word_starts(dialect: Dialect, layout: Layout) -> list[str]:
    """How each word's line starts in an ordinary file. The last entry starts no line."""
    is_ordinary = dialect.delimiter == TAB and layout.columns["ID"] == 0
    return _WORD_STARTS if is_ordinary else _WORD_STARTS[-1:]


def _after(passage: Passage) -> Passage:
    return Passage(passage.line + len(passage.lines), passage.dialect, passage.layout)


def _is_comment(cells: list[str], layout: Layout) -> bool:
    if len(cells) == len(layout.names) and cells[-1] and _SPREADSHEET_ERROR(cells[0]):
        return False
    # "sep=;" is how a file tells a spreadsheet its delimiter.
    return cells[0].startswith("#") or cells[0].rstrip(",;") == "sep="


def _starts_again(passage: Passage, word_id: str) -> bool:
    return bool(_OPENING_ID(word_id)) and not _BEFORE_FIRST_WORD(passage.cell(-1, "ID"))


def _take_last_comments(passage: Passage) -> Passage:
    """Start the next passage with the comments that follow this one's last word."""
    end = passage.offsets[-1] + 1
    following = Passage(passage.line + end, passage.dialect, passage.layout, passage.lines[end:])
    del passage.lines[end:]
    for offset in [offset for offset in passage.comments if offset >= end]:
        following.comments[offset - end] = passage.comments.pop(offset)
    return following


def _continues(previous: Passage, passage: Passage) -> bool:
    """Whether the blank line between two passages fell inside a sentence."""
    if passage.comments or passage.header is not None or not (previous.offsets and passage.offsets):
        return False
    first = _LEADING_NUMBER(passage.cell(0, "ID"))
    if not first:
        # A line break inside a cell leaves a short line, and then one with no id.
        return len(previous.row(-1)) < len(previous.layout.names)
    if int(first[1]) != next_id(previous) or not _OPENING_ID(previous.cell(0, "ID")):
        return False
    # Where both have a root, the ids of the file run on from one sentence to the next.
    return not (_has_root(passage) and _has_root(previous))


def next_id(passage: Passage) -> int | None:
    """The id that one more word would have."""
    last = _LEADING_NUMBER(passage.cell(-1, "ID")) if passage.offsets else None
    return int(last[1]) + (not last[2]) if last else None


def _has_root(passage: Passage) -> bool:
    return any(
        passage.cell(row, "HEAD") == "0" or passage.cell(row, "DEPREL").lower() == "root"
        for row in range(len(passage.offsets))
    )
