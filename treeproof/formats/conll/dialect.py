"""How a line divides into cells: by tabs, by runs of spaces, or as a spreadsheet saved it."""

import re

from treeproof.formats.decoding import stray_byte

TAB, SPACES = "\t", " "
DELIMITERS = (TAB, SPACES, ",", ";")

_QUOTED = r'"(?:[^"]|"")*+"'
_IS_QUOTED = re.compile(_QUOTED).fullmatch
_NEEDS_QUOTES = re.compile(r'[",;\t]|^#').search
_UNSPACED = re.compile(r"([^ \t]+)")
# \x1a is the end-of-file mark of old Windows tools.
_MARGIN = "\ufeff\r\x1a"


class Dialect:
    """One file's delimiter and quoting."""

    def __init__(self, delimiter: str = TAB) -> None:
        self.delimiter = delimiter
        # In a tabbed file a quotation mark is usually a word. None means that no line has yet shown
        # whether cells are quoted.
        self.quoted = {TAB: None, SPACES: False}.get(delimiter, True)
        self._cell = re.compile(rf"( *{_QUOTED} *|[^{delimiter}]*){delimiter}")

    def split(self, line: str) -> list[str]:
        """Return a line's one or more cells, without padding or a spreadsheet's quotes."""
        line = line.strip(_MARGIN)
        if self.delimiter == SPACES:
            return _UNSPACED.findall(line) or [""]
        if '"' in line and self._has_quoting(line):
            return [_unquote(_unpad(line[start:end])) for start, end in self._spans(line)]
        cells = line.split(self.delimiter)
        return [_unpad(cell) for cell in cells] if " " in line else cells

    def is_plain(self, text: str) -> bool:
        """Tell whether the text has no control characters to strip, stray bytes or quoting."""
        if "\r" in text or "\x1a" in text or "\ufeff" in text:
            return False
        if not text.isascii() and stray_byte(text) is not None:
            return False
        return self.quoted is False or '"' not in text

    def replace(self, line: str, column: int, value: str) -> str:
        """Return the line with one cell changed and every other character as it was."""
        margin = len(line) - len(line.lstrip(_MARGIN))
        inner = line.strip(_MARGIN)
        start, end = self._spans(inner)[column]
        cell = inner[start:end]
        if cell.strip(" "):
            start += len(cell) - len(cell.lstrip(" "))
            end -= len(cell) - len(cell.rstrip(" "))
        if self.delimiter == SPACES:
            value = value.replace(" ", "_")  # A lemma may have spaces, which would split its cell.
        if self.quoted and (cell.startswith('"') or '"' in value or self.delimiter in value):
            value = '"' + value.replace('"', '""') + '"'
        return line[: margin + start] + value + line[margin + end :]

    def append(self, line: str, width: int, value: str) -> str:
        """Return the line with a new cell after its first `width` cells."""
        margin = len(line) - len(line.lstrip(_MARGIN))
        end = margin + self._spans(line.strip(_MARGIN))[width - 1][1]
        return line[:end] + self.delimiter + value + line[end:]

    def _spans(self, line: str) -> list[tuple[int, int]]:
        if self.delimiter == SPACES:
            return [match.span() for match in _UNSPACED.finditer(line)]
        if self.quoted and '"' in line:
            return [match.span(1) for match in self._cell.finditer(line + self.delimiter)]
        spans, start = [], 0
        for cell in line.split(self.delimiter):
            spans.append((start, start + len(cell)))
            start += len(cell) + 1
        return spans

    def _has_quoting(self, line: str) -> bool:
        if self.quoted is None:
            cells = [cell.strip(" ") for cell in line.split(TAB) if '"' in cell]
            if not all(map(_IS_QUOTED, cells)):
                self.quoted = False
            elif len(cells) > 2 or any(_NEEDS_QUOTES(cell[1:-1]) for cell in cells):
                self.quoted = True
        return bool(self.quoted)


def _unpad(cell: str) -> str:
    # Some tokenisers make a word of a space.
    return cell.strip(" ") or cell


def _unquote(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if _IS_QUOTED(cell) else cell
