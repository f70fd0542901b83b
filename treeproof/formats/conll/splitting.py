"""Dividing a file's lines among its sentences."""

import re
from collections.abc import Iterable, Iterator

from treeproof.errors import InputError
from treeproof.formats.conll.dialect import TAB, Dialect
from treeproof.formats.conll.fast_path import FastReader
from treeproof.formats.conll.layout import Layout, named_layout, trimmed
from treeproof.formats.conll.passages import LEADING_NUMBER, Passage, next_id
from treeproof.formats.conll.sentence import Sentence

_BLANK, _COMMENT, _HEADER, _ROW = "blank", "comment", "header", "row"
_WORD_LIKE = re.compile(r".*\t|[0-9-]+ .* (_|[0-9]+) ").match
_OPENING_ID = re.compile(r"1|1\.0|1-[0-9]+|0|0\.1").fullmatch
_BEFORE_FIRST_WORD = re.compile(r"1-[0-9]+|0(\.[0-9]+)?").fullmatch
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|###+").fullmatch


# A passage, with its sentence if the fast path has already read it.
Part = tuple[Passage, Sentence | None]


def divide(
    blocks: Iterable[str],
    newline: str,
    dialect: Dialect,
    layout: Layout,
    longest: int,
    trees: bool = True,
) -> Iterator[Part]:
    """Yield each passage. One far longer than `longest` words is cut, to limit memory."""
    most_lines = 20 * max(longest, 1000)
    parts = _cut(blocks, newline, Passage(1, dialect, layout), longest, most_lines, trees)
    previous, read = next(parts)
    for passage, sentence in parts:
        if sentence is None and previous.size < most_lines and _continues(previous, passage):
            previous.offsets += [offset + previous.size for offset in passage.offsets]
            previous.lines += passage.lines
            previous.size, read = len(previous.lines), None
        else:
            yield previous, read
            previous, read = passage, sentence
    yield previous, read


def _cut(
    blocks: Iterable[str],
    newline: str,
    passage: Passage,
    longest: int,
    most_lines: int,
    trees: bool,
) -> Iterator[Part]:
    """Cut at blank lines, and where the ids start again without one."""
    fast_reader = FastReader(passage.dialect, passage.layout, longest, trees)
    read, ended = None, False
    for block in blocks:
        is_between = read is not None or not passage.size or (ended and next_id(passage) != 1)
        sentence = fast_reader.read(block, passage.line + passage.size) if is_between else None
        if sentence is not None:
            if passage.size:
                yield passage, read
            passage, read, ended = sentence.passage, sentence, True
            continue
        for line in block.split(newline):
            kind, content = _classify(line, passage)
            if kind is _BLANK:
                ended = bool(passage.offsets)
            elif passage.offsets and (ended or kind is _HEADER):
                yield passage, read
                passage, read, ended = _after(passage), None, False
            elif kind is _ROW and _OPENING_ID(content) and _has_wrapped_comment(passage):
                passage.comments |= {n: f"# {passage.lines[n].strip()}" for n in passage.offsets}
                passage.offsets = []
            elif passage.offsets and kind is _ROW and _starts_again(passage, content):
                following = _take_last_comments(passage)
                yield passage, None
                passage = following
            _add(passage, line, kind, content)
            if kind is _HEADER:
                fast_reader = FastReader(passage.dialect, passage.layout, longest, trees)
            if passage.size >= most_lines:
                yield passage, read
                passage, read, ended = _after(passage), None, False
    yield passage, read


def _add(passage: Passage, line: str, kind: str, content: str) -> None:
    offset = passage.append(line)
    if kind is _ROW:
        passage.offsets.append(offset)
    elif kind is _COMMENT:
        passage.comments[offset] = content
    elif kind is _HEADER:
        passage.header = offset
        passage.layout = named_layout(passage.dialect.split(line)) or passage.layout


def _classify(line: str, passage: Passage) -> tuple[str, str]:
    """Return a line's kind, with the text of a comment or the id of a row."""
    if not line:
        return _BLANK, ""
    dialect, layout = passage.dialect, passage.layout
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
        raise InputError(error.message, passage.line + passage.size) from None
    return (_COMMENT, dialect.delimiter.join(trimmed(cells))) if is_comment else (_ROW, word_id)


def _after(passage: Passage) -> Passage:
    return Passage(passage.line + passage.size, passage.dialect, passage.layout)


def _is_comment(cells: list[str], layout: Layout) -> bool:
    if len(cells) == len(layout.names) and cells[-1] and _SPREADSHEET_ERROR(cells[0]):
        return False
    # "sep=;" is how a file tells a spreadsheet its delimiter.
    return cells[0].startswith("#") or cells[0].rstrip(",;") == "sep="


def _has_wrapped_comment(passage: Passage) -> bool:
    """Tell whether the rows so far are the rest of a comment that has a line break in it."""
    if not passage.offsets or passage.offsets[0] - 1 not in passage.comments:
        return False
    rows = (passage.lines[offset] for offset in passage.offsets)
    return passage.dialect.delimiter == TAB and not any(map(_WORD_LIKE, rows))


def _starts_again(passage: Passage, word_id: str) -> bool:
    return bool(_OPENING_ID(word_id)) and not _BEFORE_FIRST_WORD(passage.cell(-1, "ID"))


def _take_last_comments(passage: Passage) -> Passage:
    """Start the next passage with the comments that follow this one's last word."""
    end = passage.offsets[-1] + 1
    following = Passage(passage.line + end, passage.dialect, passage.layout, passage.lines[end:])
    del passage.lines[end:]
    passage.size, following.size = end, passage.size - end
    for offset in [offset for offset in passage.comments if offset >= end]:
        following.comments[offset - end] = passage.comments.pop(offset)
    return following


def _continues(previous: Passage, passage: Passage) -> bool:
    """Tell whether the blank line between two passages fell inside a sentence."""
    if passage.comments or passage.header is not None or not (previous.offsets and passage.offsets):
        return False
    first = LEADING_NUMBER(passage.cell(0, "ID"))
    if not first:
        # A line break inside a cell leaves a short line, and then one with no id.
        return len(previous.row(-1)) < len(previous.layout.names)
    if int(first[1]) != next_id(previous) or not _OPENING_ID(previous.cell(0, "ID")):
        return False
    # Where both have a root, the ids of the file run on from one sentence to the next.
    return not (_has_root(passage) and _has_root(previous))


def _has_root(passage: Passage) -> bool:
    return any(
        passage.cell(row, "HEAD") == "0" or passage.cell(row, "DEPREL").lower() == "root"
        for row in range(len(passage.offsets))
    )
