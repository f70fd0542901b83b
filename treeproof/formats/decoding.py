"""From bytes to lines: compression, encodings and line ends."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any, Protocol

from treeproof.errors import InputError, LimitError, quote

CHUNK_BYTES = 1 << 18
# This is far above any real line. Without a limit, a file with no line feed would be held whole.
LONGEST_LINE = 1 << 22

# This is what `xz -9` needs. Without a limit, a file could ask for gigabytes.
_XZ_MEMORY = 66 << 20

_DECOMPRESSORS: list[tuple[re.Pattern[bytes], Callable[[Any], "Readable"]]] = [
    (re.compile(b"\x1f\x8b"), gzip.open),
    (re.compile(b"BZh[1-9]1AY&SY"), bz2.open),
    (re.compile(b"\xfd7zXZ\0"), lambda stream: _Xz(stream)),
]
TAR = re.compile(b"(?s).{257}ustar[ \0]")
_NOT_TEXT = [
    (
        re.compile(b"PK\x03\x04"),
        "a zip archive or a workbook. Save a workbook as text. A zip cannot be piped",
    ),
    (re.compile(b"\xd0\xcf\x11\xe0"), "an Office document. Save it as tab-separated text"),
    (re.compile(rb"\x28\xb5\x2f\xfd"), "compressed with zstd. Unpack it, or use gzip"),
    (re.compile(b"\x1f\x8b"), "compressed twice. Unpack it once"),
    (TAR, "a tar archive. Unpack it, since it cannot be piped"),
    (re.compile(b"%PDF-|{\\\\rtf"), "a formatted document. Save it as plain text"),
]
# UTF-32 comes first: its little-endian mark begins like that of UTF-16.
_MARKED_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")
_NOT_FILE_ENCODINGS = {"idna", "punycode", "raw-unicode-escape", "unicode-escape", "utf-7"}


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


def unpack(stream: Readable) -> Iterator[bytes]:
    """Yield the stream in chunks, decompressed if its first bytes say that it is compressed."""
    head = _fill(stream)
    chunks = chain([head], iter(lambda: _fill(stream), b""))
    for magic, decompress in _DECOMPRESSORS:
        if magic.match(head):
            return _decompressed(decompress(ChunkStream(chunks)))
    return chunks


def _decompressed(stream: Readable) -> Iterator[bytes]:
    try:
        yield from iter(lambda: _fill(stream), b"")
    except (EOFError, OSError, lzma.LZMAError, zlib.error) as error:
        raise InputError(
            f"The compressed data is damaged or cut short ({error}). Compress the file again."
        ) from error


def _fill(stream: Readable) -> bytes:
    """Read a whole chunk, also from a pipe or socket that gives less at a time."""
    parts, missing = [], CHUNK_BYTES
    while missing and (part := stream.read(missing)):
        parts.append(part)
        missing -= len(part)
    return b"".join(parts)


class _Xz:
    """Decompresses xz with a limit on memory, which `lzma.open` does not offer."""

    def __init__(self, stream: Readable) -> None:
        self._stream = stream
        self._decoder = lzma.LZMADecompressor(memlimit=_XZ_MEMORY)

    def read(self, size: int, /) -> bytes:
        while True:
            packed = b""
            if self._decoder.eof:
                # Another stream may follow, after zeros.
                rest = chain([self._decoder.unused_data], iter(self._next, b""))
                if not (packed := next(filter(None, (part.lstrip(b"\0") for part in rest)), b"")):
                    return b""
                self._decoder = lzma.LZMADecompressor(memlimit=_XZ_MEMORY)
            elif self._decoder.needs_input and not (packed := self._next()):
                raise EOFError("it ends before its end mark")
            if data := self._decoder.decompress(packed, size):
                return data

    def _next(self) -> bytes:
        return self._stream.read(io.DEFAULT_BUFFER_SIZE)


class ChunkStream:
    """Presents chunks as a stream, for the libraries that need one."""

    def __init__(self, chunks: Iterable[bytes]) -> None:
        self._chunks = filter(None, chunks)
        self._current = io.BytesIO()

    def read(self, size: int, /) -> bytes:
        if data := self._current.read(size):
            return data
        self._current = io.BytesIO(next(self._chunks, b""))
        return self._current.read(size)


class Text:
    """A decoded file. Its `blocks`, joined by `newline` and encoded in `encoding`, are its bytes.

    To make that hold, a byte-order mark and the carriage return of CRLF stay in the lines, and a
    file that ends in a line feed has an empty last line.
    """

    def __init__(self, chunks: Iterator[bytes], encoding: str | None = None) -> None:
        head = next(chunks, b"")
        for magic, kind in _NOT_TEXT:
            if magic.match(head):
                raise InputError(f"This is not a text file: it is {kind}.")
        self._chunks = chain([head], chunks)
        self._line = 1
        self.encoding = _choose_encoding(head, encoding)
        self.warnings = []
        if not self.encoding.startswith("utf") and _is_mostly_utf8(head):
            self.warnings.append(f"The text is UTF-8, and was read as that, not as {encoding}.")
            self.encoding = "utf-8"
        self.start = head[: 1 << 14].decode(self.encoding, "replace")
        self.newline = "\r" if "\r" in self.start and "\n" not in self.start else "\n"

    def chunks(self) -> Iterator[str]:
        decoder = codecs.getincrementaldecoder(self.encoding)()
        has_shown_utf8 = False
        for chunk in chain(filter(None, self._chunks), [b""]):
            try:
                text = decoder.decode(chunk, final=not chunk)
                has_shown_utf8 = has_shown_utf8 or not text.isascii()
            except UnicodeDecodeError as error:
                if self.encoding != "utf-8" or not (has_shown_utf8 or _is_mostly_utf8(chunk)):
                    raise self._undecodable(error) from error
                # A few stray bytes break only their own sentences. See `stray_byte`.
                decoder.errors = "surrogateescape"
                text = decoder.decode(chunk, final=not chunk)
            self._line += text.count(self.newline)
            yield text

    def blocks(self) -> Iterator[str]:
        """Yield runs of whole lines. Each ends with a blank line, or when it outgrows a chunk."""
        blank = self.newline + "\r" * ("\r\n" in self.start)
        unfinished = ""
        for text in self.chunks():
            *blocks, unfinished = (unfinished + text).split(blank + self.newline)
            yield from [block + blank for block in blocks]
            if len(unfinished) > CHUNK_BYTES and self.newline in unfinished:
                lines, _, unfinished = unfinished.rpartition(self.newline)
                yield lines
            if len(unfinished) > LONGEST_LINE:
                raise LimitError(
                    f"A line is longer than the limit of {LONGEST_LINE:,} characters. "
                    "CoNLL has one word on each line.",
                    self._line,
                )
        yield unfinished

    def _undecodable(self, error: UnicodeDecodeError) -> InputError:
        before = error.object[: error.start].decode(self.encoding, "replace")
        return InputError(
            f"The text is not {self.encoding.upper()} (byte 0x{error.object[error.start]:02X}). "
            "Save it as UTF-8, or name its encoding: --encoding latin-1 on the command line, "
            'encoding="latin-1" in Python, ?encoding=latin-1 over HTTP.',
            self._line + before.count(self.newline),
        )


def lines_in(blocks: Iterable[str], newline: str) -> Iterator[str]:
    return (line for block in blocks for line in block.split(newline))


def _is_mostly_utf8(data: bytes) -> bool:
    """Text in another encoding hardly ever has more valid UTF-8 sequences than invalid bytes."""
    text = data.decode("utf-8", "replace")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return beyond_ascii > 2 * text.count("\ufffd")


def stray_byte(text: str) -> int | None:
    """Return the first byte that could not be decoded, if there is one."""
    try:
        text.encode()
    except UnicodeEncodeError as error:
        return ord(text[error.start]) & 0xFF
    return None


def check_encoding(name: str) -> str:
    """Return the encoding's standard name."""
    try:
        standard = codecs.lookup(name).name
        b"a".decode(standard, "replace")
    except (LookupError, ValueError):
        standard = None
    if standard is None or standard in _NOT_FILE_ENCODINGS:
        raise InputError(f"Unknown encoding {quote(name)}. Try utf-8, latin-1 or cp1252.")
    return standard


def _choose_encoding(head: bytes, named: str | None) -> str:
    named = check_encoding(named) if named else "utf-8"
    for encoding in _MARKED_ENCODINGS:
        if head.startswith("\ufeff".encode(encoding)):
            return encoding
    # With no mark, wide encodings show in the zero bytes of the first ASCII characters.
    for encoding in _MARKED_ENCODINGS[:-1] if b"\0" in head[:8] else ():
        if re.fullmatch("[\t-~]{2,}", head[:8].decode(encoding, "replace")):
            return encoding
    # These three would add a mark on writing, which the file does not have.
    return {"utf-8-sig": "utf-8", "utf-16": "utf-16-le", "utf-32": "utf-32-le"}.get(named, named)
