"""Dividing a file's lines among its sentences."""

import re
from collections.abc import Iterable, Iterator

from treeproof.errors import InputError
from treeproof.formats.conll.dialect import TAB, Dialect
from treeproof.formats.conll.fast_path import FastReader
from treeproof.formats.conll.layout import Layout, named_layout, trimmed
from treeproof.formats.conll.raw_sentence import LEADING_NUMBER, RawSentence, next_id
from treeproof.formats.conll.sentence import Heads, Sentence

_BLANK, _COMMENT, _HEADER, _ROW = "blank", "comment", "header", "row"
_WORD_LIKE = re.compile(r".*\t|[0-9-]+ .* (_|[0-9]+) ").match
_OPENING_ID = re.compile(r"1|1\.0|1-[0-9]+|0|0\.1").fullmatch
_BEFORE_FIRST_WORD = re.compile(r"1-[0-9]+|0(\.[0-9]+)?").fullmatch
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|###+").fullmatch


# A raw sentence, with its sentence if the fast path has already read it.
Part = tuple[RawSentence, Sentence | None]


def divide(
    blocks: Iterable[str],
    newline: str,
    dialect: Dialect,
    layout: Layout,
    longest: int,
    heads: Heads = "required",
) -> Iterator[Part]:
    """Yield each raw sentence. One far longer than `longest` words is cut, to limit memory."""
    most_lines = 20 * max(longest, 1000)
    parts = _cut(blocks, newline, RawSentence(1, dialect, layout), longest, most_lines, heads)
    previous, read = next(parts)
    for raw, sentence in parts:
        if sentence is None and previous.size < most_lines and _continues(previous, raw):
            previous.offsets += [offset + previous.size for offset in raw.offsets]
            previous.lines += raw.lines
            previous.size, read = len(previous.lines), None
        else:
            yield previous, read
            previous, read = raw, sentence
    yield previous, read


def _cut(
    blocks: Iterable[str],
    newline: str,
    raw: RawSentence,
    longest: int,
    most_lines: int,
    heads: Heads,
) -> Iterator[Part]:
    """Cut at blank lines, and where the ids start again without one."""
    fast_reader = FastReader(raw.dialect, raw.layout, longest, heads)
    read, ended = None, False
    for block in blocks:
        is_between = read is not None or not raw.size or (ended and next_id(raw) != 1)
        sentence = fast_reader.read(block, raw.line + raw.size) if is_between else None
        if sentence is not None:
            if raw.size:
                yield raw, read
            raw, read, ended = sentence.raw, sentence, True
            continue
        for line in block.split(newline):
            kind, content = _classify(line, raw)
            if kind is _BLANK:
                ended = bool(raw.offsets)
            elif raw.offsets and (ended or kind is _HEADER):
                yield raw, read
                raw, read, ended = _after(raw), None, False
            elif kind is _ROW and _OPENING_ID(content) and _has_wrapped_comment(raw):
                raw.comments |= {n: f"# {raw.lines[n].strip()}" for n in raw.offsets}
                raw.offsets = []
            elif raw.offsets and kind is _ROW and _starts_again(raw, content):
                following = _take_last_comments(raw)
                yield raw, None
                raw = following
            _add(raw, line, kind, content)
            if kind is _HEADER:
                fast_reader = FastReader(raw.dialect, raw.layout, longest, heads)
            if raw.size >= most_lines:
                yield raw, read
                raw, read, ended = _after(raw), None, False
    yield raw, read


def _add(raw: RawSentence, line: str, kind: str, content: str) -> None:
    offset = raw.append(line)
    if kind is _ROW:
        raw.offsets.append(offset)
    elif kind is _COMMENT:
        raw.comments[offset] = content
    elif kind is _HEADER:
        raw.header = offset
        raw.layout = named_layout(raw.dialect.split(line)) or raw.layout


def _classify(line: str, raw: RawSentence) -> tuple[str, str]:
    """Return a line's kind, with the text of a comment or the id of a row."""
    if not line:
        return _BLANK, ""
    dialect, layout = raw.dialect, raw.layout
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
        raise InputError(error.message, raw.line + raw.size) from None
    return (_COMMENT, dialect.delimiter.join(trimmed(cells))) if is_comment else (_ROW, word_id)


def _after(raw: RawSentence) -> RawSentence:
    return RawSentence(raw.line + raw.size, raw.dialect, raw.layout)


def _is_comment(cells: list[str], layout: Layout) -> bool:
    if len(cells) == len(layout.names) and cells[-1] and _SPREADSHEET_ERROR(cells[0]):
        return False
    # "sep=;" is how a file tells a spreadsheet its delimiter.
    return cells[0].startswith("#") or cells[0].rstrip(",;") == "sep="


def _has_wrapped_comment(raw: RawSentence) -> bool:
    """Tell whether the rows so far are the rest of a comment that has a line break in it."""
    if not raw.offsets or raw.offsets[0] - 1 not in raw.comments:
        return False
    rows = (raw.lines[offset] for offset in raw.offsets)
    return raw.dialect.delimiter == TAB and not any(map(_WORD_LIKE, rows))


def _starts_again(raw: RawSentence, word_id: str) -> bool:
    return bool(_OPENING_ID(word_id)) and not _BEFORE_FIRST_WORD(raw.cell(-1, "ID"))


def _take_last_comments(raw: RawSentence) -> RawSentence:
    """Start the next raw sentence with the comments that follow this one's last word."""
    end = raw.offsets[-1] + 1
    following = RawSentence(raw.line + end, raw.dialect, raw.layout, raw.lines[end:])
    del raw.lines[end:]
    raw.size, following.size = end, raw.size - end
    for offset in [offset for offset in raw.comments if offset >= end]:
        following.comments[offset - end] = raw.comments.pop(offset)
    return following


def _continues(previous: RawSentence, raw: RawSentence) -> bool:
    """Tell whether the blank line between two raw sentences fell inside a sentence."""
    if raw.comments or raw.header is not None or not (previous.offsets and raw.offsets):
        return False
    first = LEADING_NUMBER(raw.cell(0, "ID"))
    if not first:
        # A line break inside a cell leaves a short line, and then one with no id.
        return len(previous.row(-1)) < len(previous.layout.names)
    if int(first[1]) != next_id(previous) or not _OPENING_ID(previous.cell(0, "ID")):
        return False
    # Where both have a root, the ids of the file run on from one sentence to the next.
    return not (_has_root(raw) and _has_root(previous))


def _has_root(raw: RawSentence) -> bool:
    return any(
        raw.cell(row, "HEAD") == "0" or raw.cell(row, "DEPREL").lower() == "root"
        for row in range(len(raw.offsets))
    )
