"""Splitting a large file between sentences, so that the server reads each batch as in the file."""

import bz2
import gzip
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from treeproof_client._sources import File

_DECOMPRESSORS: dict[bytes, Callable[[bytes], bytes]] = {
    b"\x1f\x8b": gzip.decompress,
    b"BZh": bz2.decompress,
    b"\xfd7zXZ\0": lzma.decompress,
}
# UTF-32 comes first, since its little-endian byte order mark begins like that of UTF-16.
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_IS_JSON = re.compile(rb"(\xef\xbb\xbf)?\s*[\[{]").match
_IS_ARCHIVE = re.compile(rb"(?s)PK\x03\x04|.{257}ustar[ \0]").match
# The Stanford parser's text output is not cut, since its lines are not those of its words.
_IS_TYPED = re.compile(rb"(?m)^[^\s()]+\(\S+-[0-9]+, \S+-[0-9]+\)\r?$").search

_BLANK, _COMMENTS = rb'\n[\t\r ,;"]*\n', rb'(?:"?#[^\n]*\n)*+'
_FIRST_WORD = rb'"?1(?:-[0-9]+|\.0)?"?[\t ,;]'
# Each pattern ends where a sentence starts, and the most reliable is tried first. The others are
# for files whose ids do not restart at 1 or are not in the first column, and for files that have no
# blank lines.
_CUTS = (
    re.compile(_BLANK + rb"(?=" + _COMMENTS + _FIRST_WORD + rb")"),
    re.compile(_BLANK + rb"(?=" + _COMMENTS + rb'[\t ,;"]*[^\s,;"])'),
    re.compile(rb'\n"?(?!1-)[1-9][^\n]*\n(?=' + _COMMENTS + _FIRST_WORD + rb")"),
)
_FIRST_ROW = re.compile(rb'^(?!\xef\xbb\xbf)[ "]*[0-9]|^[^#\n][^\n]*\t[0-9]+\t', re.MULTILINE)
_COLUMNS = re.compile(rb'^(?:\xef\xbb\xbf)?"?#\s*global\.columns[^\n]*\n', re.MULTILINE | re.I)
_QUOTING = re.compile(rb'^(?!.*global\.columns)[^"\n]*".*\n', re.MULTILINE)
# Nearly every line with a quotation mark tells the server whether such marks are words.
_QUOTING_LINES = 10
_BOM = "\ufeff".encode()
_SWAPPED_LINE_ENDS = bytes.maketrans(b"\r\n", b"\n\r")
# How far to look for a cut at first. It is several times the longest sentence that a server reads.
_REACH = 1 << 20


class Batch(NamedTuple):
    """A part of a file that is sent in one request.

    `content` starts with `borrowed` lines that were copied from earlier in the file. The batch's
    own lines follow, and the first of them is line `first_line` of the file.
    """

    file: str | None
    content: bytes
    borrowed: int = 0
    first_line: int = 1

    def owns(self, line: int | None) -> bool:
        return line is None or line > self.borrowed

    def line_in_file(self, line: int) -> int:
        return line - self.borrowed + self.first_line - 1 if self.owns(line) else line

    def plain_text(self, encoding: str) -> str:
        return _unpacked(self.content).decode(encoding, "surrogateescape")


class _Cuttable(NamedTuple):
    """A file's bytes, converted to an encoding that extends ASCII and to lines that end in LF."""

    data: bytes
    wide_encoding: str | None
    is_swapped: bool

    def as_in_file(self, part: bytes) -> bytes:
        part = part.translate(_SWAPPED_LINE_ENDS) if self.is_swapped else part
        return part.decode().encode(self.wide_encoding) if self.wide_encoding else part


def batches(file: File, size: int) -> Iterator[Batch]:
    """Split a file into batches of about `size` bytes.

    Each later batch borrows the file's opening, up to the end of its first sentence. It then has
    the header row, if there is one, and the server does not refuse a batch whose own sentences are
    all broken. It also borrows the first lines with quotation marks, as comments, so that the
    server reads those marks in the same way in every batch.
    """
    data = _unpacked(file.content)
    is_whole = len(data) <= size or _IS_ARCHIVE(data)
    if (
        is_whole
        or _IS_JSON(data := (cuttable := _cuttable(data)).data)
        or _IS_TYPED(data, 0, 1 << 14)
    ):
        yield Batch(file.name, file.content)
        return
    first_row = _FIRST_ROW.search(data)
    words = max(first_row.start() if first_row else 0, len(_BOM) * data.startswith(_BOM))
    opening = data[: _cut(data, words)]
    quoting = list(islice(_QUOTING.finditer(data), _QUOTING_LINES)) if b"\t" in opening else []
    borrowed, columns, start, line = b"", b"", 0, 1
    while start < len(data):
        end = _cut(data, max(start + size, len(opening) - 1))
        # A small remainder joins this batch, since a few sentences can look like another scheme.
        end = end if len(data) - end > size // 4 else len(data)
        own = data[start:end]
        yield Batch(file.name, cuttable.as_in_file(borrowed + own), borrowed.count(b"\n"), line)
        columns = [columns, *_COLUMNS.findall(data, max(start, len(opening)), end)][-1]
        quotes = b"".join(b"#\t" + found[0] for found in quoting if found.end() <= end)
        borrowed = opening[:words] + quotes + opening[words:] + columns
        start, line = end, line + own.count(b"\n")


def _cut(data: bytes, start: int) -> int:
    """Return the next position at which a sentence starts, or else the end of the data."""
    for end in start + _REACH, len(data):
        for cut in _CUTS:
            if found := cut.search(data, start, end):
                return found.end()
            if end >= len(data) and cut.search(data):  # The last such cut lies before `start`.
                return len(data)
    return len(data)


def _unpacked(data: bytes) -> bytes:
    for magic, decompress in _DECOMPRESSORS.items():
        if data.startswith(magic):
            # If it is damaged, the server will say so.
            with suppress(EOFError, OSError, ValueError, lzma.LZMAError, zlib.error):
                return decompress(data)
    return data


def _cuttable(data: bytes) -> _Cuttable:
    wide_encoding = None
    for encoding in _WIDE_ENCODINGS:
        if re.fullmatch("\ufeff.*|[\t-~]+", data[:8].decode(encoding, "replace"), re.DOTALL):
            with suppress(UnicodeDecodeError):
                data, wide_encoding = data.decode(encoding).encode(), encoding
            break
    is_swapped = b"\r" in data[: 1 << 14] and b"\n" not in data[: 1 << 14]
    data = data.translate(_SWAPPED_LINE_ENDS) if is_swapped else data
    return _Cuttable(data, wide_encoding, is_swapped)
