"""Writing a file back with the cells that we mean to change, and every other byte as it was."""

import re
from collections.abc import Collection, Iterable, Mapping

from treeproof.errors import Remark
from treeproof.formats.conll.converting import ESCAPES
from treeproof.formats.conll.layout import CONLLU, declaration
from treeproof.formats.conll.passages import Passage
from treeproof.formats.conll.sentence import Batch, Sentence

PREFIX = "Treeproof"
INTENDED = "Intended"

_HEAD_OF_EDGE = re.compile(r"[0-9]*").match


def is_intended(misc: str) -> bool:
    """Whether a MISC cell says that the word's analysis is meant as it is."""
    return PREFIX in misc and f"{PREFIX}{INTENDED}=Yes".lower() in misc.lower().split("|")


class Draft:
    """A copy of a sentence's lines in which cells can be changed. Words count from 1."""

    def __init__(self, sentence: Sentence) -> None:
        passage = sentence.passage
        self.sentence = sentence
        self.lines = list(passage.lines)
        self._dialect = passage.dialect
        self._columns = passage.layout.columns
        self._misc = list(sentence.misc)

    def mark(self, word: int, values: Mapping[str, str], replacing: Collection[str] = ()) -> None:
        """Add our keys to MISC, in place of those in `replacing`. Keys come without the prefix.

        `converting.convert` sees to it that there is such a column.
        """
        cell = self._misc[word - 1]
        entries = [] if cell == "_" else cell.split("|")
        if PREFIX in cell:
            stale = {PREFIX + key for key in (*replacing, *values)}
            entries = [entry for entry in entries if entry.partition("=")[0] not in stale]
        entries += [f"{PREFIX}{key}={value.translate(ESCAPES)}" for key, value in values.items()]
        self._set_misc(word, entries)

    def has_mark(self, word: int, key: str) -> bool:
        return f"|{PREFIX}{key}=" in f"|{self._misc[word - 1]}"

    def strip(self) -> None:
        """Take our results out of MISC. What a person has marked as intended stays."""
        for word, cell in enumerate(self._misc, 1):
            if PREFIX in cell:
                kept = (e for e in cell.split("|") if not e.startswith(PREFIX) or is_intended(e))
                self._set_misc(word, [*kept])

    def retag(self, word: int, column: str, tag: str) -> None:
        self._set(word, column, tag)

    def reattach(self, word: int, head: int, deprel: str) -> list[Remark]:
        """Change a basic arc, and the edge in DEPS that mirrors it.

        Return what could not be kept in step for certain, for the user to check.
        """
        old = f"{self.file_id(self.sentence.heads[word - 1])}:{self.sentence.deprels[word - 1]}"
        new = f"{self.file_id(head)}:{deprel}"
        # Where ids count from 0, the root is its own head.
        is_own_head = head == 0 and self.sentence.first_id == 0
        self._set(word, "HEAD", str(self.file_id(word if is_own_head else head)))
        self._set(word, "DEPREL", deprel)
        edges = self._edges(word)
        if not edges:
            return []
        if old in edges:
            kept = [edge for edge in edges if edge not in (old, new)]
            self._set(word, "DEPS", "|".join(_insert_edge(kept, new)))
            doubts = [(word, edge) for edge in kept]
        else:
            doubts = [(word, edge) for edge in edges if edge != new]
        doubts += self._propagated_edges(word, old)
        return [
            Remark(
                f"Word {word} changed from {old} to {new}. Check the edge {edge} "
                f"in the DEPS of word {holder}, which was left as it was.",
                self.sentence.line_of(holder),
            )
            for holder, edge in doubts
        ]

    def cells(self, offset: int) -> dict[str, str]:
        """The cells of one of `lines`, by the names of their columns."""
        cells = self._dialect.split(self.lines[offset])
        return {name: cells[index] for name, index in self._columns.items() if index < len(cells)}

    def file_id(self, word: int) -> int:
        """A word's id as the file counts."""
        return word and word + self.sentence.first_id - 1

    def _propagated_edges(self, word: int, arc: str) -> list[tuple[int, str]]:
        """The copies of a word's arc on its dependents, as enhanced UD gives them to conjuncts."""
        return [
            (dependent, edge)
            for dependent, head in enumerate(self.sentence.heads, 1)
            if head == word
            for edge in self._edges(dependent)
            if edge == arc or edge.startswith(arc + ":")
        ]

    def _edges(self, word: int) -> list[str]:
        cell = self.cells(self.sentence.offsets[word - 1]).get("DEPS", "_")
        return [] if cell in ("_", "") else cell.split("|")

    def _set_misc(self, word: int, entries: list[str]) -> None:
        cell = "|".join(entries) or "_"
        if cell != self._misc[word - 1]:
            self._misc[word - 1] = cell
            self._set(word, "MISC", cell)

    def _set(self, word: int, column: str, value: str) -> None:
        offset = self.sentence.offsets[word - 1]
        self.lines[offset] = self._dialect.replace(self.lines[offset], self._columns[column], value)


def _insert_edge(edges: list[str], new: str) -> list[str]:
    """Keep DEPS sorted by head, as UD requires, without moving the other edges."""

    def order(edge: str) -> tuple[int, str]:
        head = _HEAD_OF_EDGE(edge)
        digits = head[0][:9] if head else ""
        # An empty node, 8.1, follows its word.
        return int(digits or 0), edge[len(digits) :].replace(
            ".", "~", edge.startswith(digits + ".")
        )

    place = next((i for i, edge in enumerate(edges) if order(edge) > order(new)), len(edges))
    return [*edges[:place], new, *edges[place:]]


class Writer:
    """Turns batches back into bytes, with drafts in place of their sentences.

    One file keeps its encoding and line ends. Several are joined as UTF-8, and must be CoNLL-U.
    """

    def __init__(self, *, joining: bool = False) -> None:
        self._joining = joining
        self._columns = CONLLU.names
        self._tail = ""

    def write(self, batch: Batch, drafts: Iterable[Draft]) -> bytes:
        if not batch.passages:
            return b""
        changed = {draft.sentence.passage.line: draft.lines for draft in drafts}
        newline = "\n" if self._joining else batch.newline
        text = newline.join(
            line
            for passage in batch.passages
            for line in self._declared(passage, changed.get(passage.line) or passage.lines)
        )
        if batch.passages[0].line > 1:
            text = newline + text
        elif self._joining:
            text = self._gap() + text
        self._tail = (self._tail + text[-4:])[-4:]
        return _encode(text, "utf-8" if self._joining else batch.encoding)

    def excerpt(self, passages: Iterable[Passage]) -> bytes:
        """Some of a file's passages as UTF-8, each of them complete without the others."""
        lines: list[str] = []
        for passage in passages:
            header = [] if passage.header is None else [passage.header]
            filled = sorted([*header, *passage.comments, *passage.offsets])
            if content := [passage.lines[offset].lstrip("\ufeff") for offset in filled]:
                lines += [*self._declared(passage, content), "\r" * content[0].endswith("\r")]
        return _encode("\n".join([*lines, ""]), "utf-8")

    def _declared(self, passage: Passage, lines: list[str]) -> list[str]:
        """Name the columns where they are not those that a reader would expect by now."""
        if self._joining and passage.line == 1:
            lines = [lines[0].removeprefix("\ufeff"), *lines[1:]]
        expected, self._columns = self._columns, passage.layout.names
        if not self._joining or expected == self._columns or passage.header is not None:
            return lines
        return [declaration(passage.layout), *lines]

    def _gap(self) -> str:
        """The line feeds that the previous file needs to end in a blank line."""
        tail = self._tail.replace("\r", "")
        return "\n" * (2 - min(2, len(tail) - len(tail.rstrip("\n")))) if tail else ""


def _encode(text: str, encoding: str) -> bytes:
    # UTF-8 gives back the bytes that could not be decoded. Others may lack a letter of a label.
    return text.encode(encoding, "surrogateescape" if encoding == "utf-8" else "backslashreplace")
