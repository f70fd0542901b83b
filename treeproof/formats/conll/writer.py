"""Writing a file back with the cells that we mean to change, and every other byte as it was."""

from collections.abc import Container, Iterable

from treeproof.formats.conll.editor import SentenceEditor
from treeproof.formats.conll.layout import CONLLU, declaration
from treeproof.formats.conll.raw_sentence import RawSentence
from treeproof.formats.conll.sentence import Batch
from treeproof.formats.conll.shared_comments import SharedComments


class Writer:
    """Turns batches back into bytes, with the lines of each editor in place of its sentence's.

    A single file keeps its encoding and line ends. With `joining`, several files are written as one
    in UTF-8, and must be CoNLL-U.
    """

    def __init__(self, *, joining: bool = False) -> None:
        self._joining = joining
        self._columns = CONLLU.names
        self._tail = ""
        self._shared = SharedComments()

    def write(self, batch: Batch, editors: Iterable[SentenceEditor]) -> bytes:
        if not batch.raw_sentences:
            return b""
        changed = {editor.sentence.raw.line: editor.lines for editor in editors}
        newline = "\n" if self._joining else batch.newline
        text = newline.join(
            line
            for raw in batch.raw_sentences
            for line in self._declared(raw, changed.get(raw.line) or raw.lines)
        )
        if batch.raw_sentences[0].line > 1:
            text = newline + text
        elif self._joining:
            text = self._gap() + text
        self._tail = (self._tail + text[-4:])[-4:]
        return _encode(text, "utf-8" if self._joining else batch.encoding)

    def excerpt(self, raw_sentences: Iterable[RawSentence], without: Container[int] = ()) -> bytes:
        """Write raw sentences as UTF-8, except those that start at the lines in `without`."""
        lines: list[str] = []
        for raw in raw_sentences:
            if raw.line in without:
                self._shared.leave_out(raw)
                continue
            header = [] if raw.header is None else [raw.header]
            filled = sorted([*header, *raw.comments, *raw.offsets])
            if content := [raw.lines[offset].lstrip("\ufeff") for offset in filled]:
                end = "\r" * content[0].endswith("\r")
                start = int(bool(header) and filled[0] == raw.header)
                content[start:start] = [each + end for each in self._shared.missing_from(raw)]
                lines += [*self._declared(raw, content), end]
        return _encode("\n".join([*lines, ""]), "utf-8")

    def _declared(self, raw: RawSentence, lines: list[str]) -> list[str]:
        """Add a `global.columns` comment if the columns differ from those written last."""
        if self._joining and raw.line == 1:
            lines = [lines[0].removeprefix("\ufeff"), *lines[1:]]
        expected, self._columns = self._columns, raw.layout.names
        if not self._joining or expected == self._columns or raw.header is not None:
            return lines
        return [declaration(raw.layout), *lines]

    def _gap(self) -> str:
        """Return the line feeds that the previous file needs to end in a blank line."""
        tail = self._tail.replace("\r", "")
        return "\n" * (2 - min(2, len(tail) - len(tail.rstrip("\n")))) if tail else ""


def _encode(text: str, encoding: str) -> bytes:
    # UTF-8 restores the bytes that could not be decoded. Another encoding may lack a letter of a
    # new label.
    return text.encode(encoding, "surrogateescape" if encoding == "utf-8" else "backslashreplace")
