"""Writing a file back with the cells that we mean to change, and every other byte as it was."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping

from treeproof.errors import Remark
from treeproof.formats.dialect import Dialect
from treeproof.formats.layout import COLUMNS, CONLLU, GLOBAL_COLUMNS
from treeproof.formats.passages import Passage
from treeproof.formats.sentence import Batch, Sentence

PREFIX = "Treeproof"

# The escapes that UD uses in MISC.
_ESCAPES = str.maketrans({"|": r"\p", " ": r"\s", "\t": r"\t", "\n": r"\n", "\r": r"\r"})
_HEAD_OF_EDGE = re.compile(r"[0-9]*").match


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
        """Add our keys to MISC, in place of those in `replacing`. Keys come without the prefix."""
        self.make_room_for_marks()
        cell = self._misc[word - 1]
        entries = [] if cell == "_" else cell.split("|")
        if PREFIX in cell:
            stale = {PREFIX + key for key in (*replacing, *values)}
            entries = [entry for entry in entries if entry.partition("=")[0] not in stale]
        entries += [f"{PREFIX}{key}={value.translate(_ESCAPES)}" for key, value in values.items()]
        self._set_misc(word, entries)

    def strip(self) -> None:
        """Take all our keys out of MISC."""
        for word, cell in enumerate(self._misc, 1):
            if PREFIX in cell:
                self._set_misc(word, [e for e in cell.split("|") if not e.startswith(PREFIX)])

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

    def make_room_for_marks(self) -> None:
        """Add a MISC column if there is none. A format with fixed columns becomes CoNLL-U."""
        if "MISC" in self._columns:
            return
        passage = self.sentence.passage
        layout = passage.layout
        if layout.named_in_file:
            for offset in passage.offsets:
                self.lines[offset] = _with_cell(passage, self.lines[offset], "_")
            self._columns = {**layout.columns, "MISC": len(layout.names)}
            return
        for offset in passage.offsets:
            self.lines[offset] = _as_conllu(passage, self.lines[offset])
        self._dialect, self._columns = Dialect(), CONLLU.columns
        self._misc = [self.lines[o].rstrip("\r").rpartition("\t")[2] for o in self.sentence.offsets]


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


def _with_cell(passage: Passage, line: str, value: str) -> str:
    width = min(len(passage.layout.names), len(passage.dialect.split(line)))
    return passage.dialect.append(line, width, value)


def conllu_cells(passage: Passage, line: str) -> dict[str, str]:
    """A word line's cells under CoNLL-U's names. Columns that CoNLL-U lacks go into MISC."""
    cells = passage.dialect.split(line)
    names = passage.layout.names
    names += tuple(f"COLUMN{number}" for number in range(len(names) + 1, len(cells) + 1))
    named = {name: cell for name, cell in zip(names, cells, strict=False) if cell not in ("", "_")}
    others = [f"{n}={cell.translate(_ESCAPES)}" for n, cell in named.items() if n not in COLUMNS]
    named["MISC"] = "|".join(filter(None, [named.get("MISC"), *others]))
    return {name: named.get(name) or "_" for name in COLUMNS}


def _as_conllu(passage: Passage, line: str) -> str:
    start, end = "\ufeff" * line.startswith("\ufeff"), "\r" * line.endswith("\r")
    return start + "\t".join(conllu_cells(passage, line).values()) + end


class Writer:
    """Turns batches back into bytes, with drafts in place of their sentences.

    One file keeps its encoding and line ends. Several are joined as UTF-8.
    """

    def __init__(self, *, joining: bool = False, adds_misc: bool = True) -> None:
        self._joining = joining
        self._adds_misc = adds_misc
        self._tail = ""

    def write(self, batch: Batch, drafts: Iterable[Draft]) -> bytes:
        changed = {draft.sentence.passage.line: draft.lines for draft in drafts}
        newline = "\n" if self._joining else batch.newline
        text = newline.join(self._lines(batch, changed))
        if batch.passages[0].line > 1:
            text = newline + text
        elif self._joining:
            text = self._gap() + text.removeprefix("\ufeff")
        self._tail = (self._tail + text[-4:])[-4:]
        # An 8-bit encoding may lack a letter of a label that we suggest.
        return text.encode("utf-8" if self._joining else batch.encoding, "backslashreplace")

    def _gap(self) -> str:
        """The line feeds that the previous file needs to end in a blank line."""
        tail = self._tail.replace("\r", "")
        return "\n" * (2 - min(2, len(tail) - len(tail.rstrip("\n")))) if tail else ""

    def _lines(self, batch: Batch, changed: Mapping[int, list[str]]) -> Iterator[str]:
        for passage in batch.passages:
            lines = changed.get(passage.line, passage.lines)
            header = passage.header
            if self._adds_misc and header is not None and "MISC" not in passage.layout.columns:
                lines = [
                    *lines[:header],
                    _naming_misc(passage, lines[header]),
                    *lines[header + 1 :],
                ]
            yield from lines


def _naming_misc(passage: Passage, header: str) -> str:
    if GLOBAL_COLUMNS.search(header):
        names = header.rstrip('\r\t ,;"')
        return names + " MISC" + header[len(names) :]
    return _with_cell(passage, header, "MISC")
