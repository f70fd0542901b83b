"""Changing cells in a sentence's lines, and adding our own keys to MISC."""

from collections.abc import Collection, Mapping

from treeproof.formats.conll.converting import ESCAPES
from treeproof.formats.conll.sentence import Sentence

# Every key that we write into MISC starts with this.
PREFIX = "Treeproof"
INTENDED = "Intended"


def is_intended(misc: str) -> bool:
    """Tell whether a MISC cell says that the word's annotation is meant as it is."""
    return PREFIX in misc and f"{PREFIX}{INTENDED}=Yes".lower() in misc.lower().split("|")


class SentenceEditor:
    """A copy of a sentence's lines in which cells can be changed. Words count from 1."""

    def __init__(self, sentence: Sentence) -> None:
        raw = sentence.raw
        self.sentence = sentence
        self.lines = list(raw.lines)
        self._dialect = raw.dialect
        self._columns = raw.layout.columns
        self._misc = list(sentence.misc)

    def cells(self, offset: int) -> dict[str, str]:
        """Return the cells of one of `lines`, by the names of their columns."""
        cells = self._dialect.split(self.lines[offset])
        return {name: cells[index] for name, index in self._columns.items() if index < len(cells)}

    def set_cell(self, word: int, column: str, value: str) -> None:
        offset = self.sentence.offsets[word - 1]
        self.lines[offset] = self._dialect.replace(self.lines[offset], self._columns[column], value)

    def set_cells(self, word: int, values: Mapping[str, str]) -> None:
        """As `set_cell`, but quick for many. The cells must be parted by plain tabs."""
        offset = self.sentence.offsets[word - 1]
        line = self.lines[offset]
        cells = line.removesuffix("\r").split("\t")
        for column, value in values.items():
            cells[self._columns[column]] = value
        self.lines[offset] = "\t".join(cells) + "\r" * line.endswith("\r")

    def file_id(self, word: int) -> int:
        """Return the id that the file gives a word. Some files count from 0."""
        return word and word + self.sentence.first_id - 1

    def mark(self, word: int, values: Mapping[str, str], replacing: Collection[str] = ()) -> None:
        """Add our keys to MISC, and remove those in `replacing`. Give keys without the prefix.

        The file must have a MISC column, which `converting.convert` can add.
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

    def _set_misc(self, word: int, entries: list[str]) -> None:
        cell = "|".join(entries) or "_"
        if cell != self._misc[word - 1]:
            self._misc[word - 1] = cell
            self.set_cell(word, "MISC", cell)
