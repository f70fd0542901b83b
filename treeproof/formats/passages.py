"""Dividing a file's lines among its sentences, so that each line belongs to exactly one."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from treeproof.errors import InputError
from treeproof.formats.dialect import Dialect
from treeproof.formats.layout import Layout, named_layout, trimmed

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
    # The cells of each line that is neither blank nor a comment, and its index in `lines`.
    rows: list[list[str]] = field(default_factory=list)
    offsets: list[int] = field(default_factory=list)
    comments: dict[int, str] = field(default_factory=dict)
    # The index of the line that names the columns.
    header: int | None = None

    def cell(self, row: int, name: str) -> str:
        cells, column = self.rows[row], self.layout.columns[name]
        return cells[column] if column < len(cells) else ""

    def extend(self, other: "Passage") -> None:
        self.rows += other.rows
        self.offsets += [offset + len(self.lines) for offset in other.offsets]
        self.lines += other.lines


def divide(
    lines: Iterable[str], dialect: Dialect, layout: Layout, most_lines: int
) -> Iterator[Passage]:
    """Yield the passages of a file. One that passes `most_lines` is cut, to keep memory flat."""
    previous = None
    for passage in _cut(lines, dialect, layout, most_lines):
        if previous and len(previous.lines) < most_lines and _continues(previous, passage):
            previous.extend(passage)
            continue
        if previous:
            yield previous
        previous = passage
    if previous:
        yield previous


def _cut(
    lines: Iterable[str], dialect: Dialect, layout: Layout, most_lines: int
) -> Iterator[Passage]:
    """Cut at blank lines, and where the ids start again without one."""
    passage = Passage(1, dialect, layout)
    ended = False
    for number, line in enumerate(lines, 1):
        cells = dialect.split(line)
        column = layout.columns["ID"]
        word_id = cells[column] if column < len(cells) else ""
        numbered = word_id.isdigit()
        if not numbered and not "".join(cells).strip():
            ended = bool(passage.rows)
        else:
            comment = not numbered and _is_comment(cells, layout)
            announced = None if numbered else _announced(cells, comment, number)
            if passage.rows and (ended or announced):
                yield passage
                passage, ended = Passage(number, dialect, layout), False
            if announced:
                layout = passage.layout = announced
                passage.header = len(passage.lines)
            elif comment:
                passage.comments[len(passage.lines)] = dialect.delimiter.join(trimmed(cells))
            else:
                if word_id[:1] in "01" and passage.rows and _starts_again(passage, word_id):
                    following = _take_last_comments(passage)
                    yield passage
                    passage = following
                passage.rows.append(cells)
                passage.offsets.append(len(passage.lines))
        passage.lines.append(line)
        if len(passage.lines) >= most_lines:
            yield passage
            passage, ended = Passage(number + 1, dialect, layout), False
    yield passage


def _is_comment(cells: list[str], layout: Layout) -> bool:
    if len(cells) == len(layout.names) and cells[-1] and _SPREADSHEET_ERROR(cells[0]):
        return False
    # "sep=;" is how a file tells a spreadsheet its delimiter.
    return cells[0].startswith("#") or cells[0].rstrip(",;") == "sep="


def _announced(cells: list[str], comment: bool, number: int) -> Layout | None:
    if comment and "global.columns" not in "".join(cells[:2]):
        return None
    try:
        return named_layout(cells)
    except InputError as error:
        raise InputError(error.message, number) from None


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
    if passage.comments or passage.header is not None or not (previous.rows and passage.rows):
        return False
    first = _LEADING_NUMBER(passage.cell(0, "ID"))
    if not first:
        # A line break inside a cell leaves a short line, and then one with no id.
        return len(previous.rows[-1]) < len(previous.layout.names)
    if int(first[1]) != next_id(previous) or not _OPENING_ID(previous.cell(0, "ID")):
        return False
    # Where both have a root, the ids of the file run on from one sentence to the next.
    return not (_has_root(passage) and _has_root(previous))


def next_id(passage: Passage) -> int | None:
    """The id that one more word would have."""
    last = _LEADING_NUMBER(passage.cell(-1, "ID")) if passage.rows else None
    return int(last[1]) + (not last[2]) if last else None


def _has_root(passage: Passage) -> bool:
    return any(
        passage.cell(row, "HEAD") == "0" or passage.cell(row, "DEPREL").lower() == "root"
        for row in range(len(passage.rows))
    )
