"""Reading a sheet back, in whatever encoding and with whatever separator it was saved."""

import csv
import io
import re
from collections.abc import Iterator

from treeproof.decisions.records import Decision
from treeproof.decisions.sheet.answers import decision_in
from treeproof.decisions.sheet.cells import LONGEST_KEY
from treeproof.errors import InputError
from treeproof.formats.decoding import Text


def is_sheet(content: bytes) -> bool:
    start = content[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return not start.startswith((b"{", b"[")) and bool(
        re.search(rb"(?i)decision|key[0-9]+\.", start)
    )


def read_sheet(content: bytes, file: str) -> list[Decision]:
    try:
        text, is_unicode = "".join(Text(iter([content])).chunks()), True
        text.encode()
    except (InputError, UnicodeEncodeError):
        text, is_unicode = content.decode("latin-1"), False
    decisions = []
    for line, row in _rows(text.lstrip("\ufeff"), file):
        try:
            decisions.append(decision_in(row, is_unicode))
        except InputError as error:
            raise type(error)(f"{error.message} Nothing was changed.", line, file) from None
    return decisions


def _rows(text: str, file: str) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield each row that is not empty with its number, and its cells by the header's names."""
    header = next((line for line in text.splitlines() if "decision" in line.lower()), "")
    csv.field_size_limit(max(csv.field_size_limit(), LONGEST_KEY))
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=max("\t,;", key=header.count))
    names: list[str] = []
    try:
        for number, cells in enumerate(rows, 1):
            cells = [cell.strip() for cell in cells]
            if names and any(cells):
                yield number, dict(zip(names, cells, strict=False))
            elif not names and {"decision", "key"} <= {cell.lower() for cell in cells}:
                names = [cell.lower() for cell in cells]
                if any(names.count(name) > 1 for name in ("decision", "correction", "key")):
                    raise InputError("Two columns have the same name. Rename one.", number, file)
    except csv.Error as error:
        raise InputError(f"The sheet cannot be read: {error}.", rows.line_num, file) from None
    if not names:
        raise InputError('The sheet needs its header, with "decision" and "key".', file=file)
