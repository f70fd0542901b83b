"""Writing some of a file's sentences as CoNLL-U that stands without the others."""

import re

from treeproof.formats.dialect import TAB
from treeproof.formats.layout import COLUMNS, CONLLU, PLUS
from treeproof.formats.passages import Passage
from treeproof.formats.sentence import Sentence
from treeproof.formats.writer import conllu_cells

_WORD_IN_ID = re.compile(r"(?<![0-9.])[0-9]{1,9}")
_WORD_IN_DEPS = re.compile(r"(?<![^|])[1-9][0-9]{0,8}")


class Excerpt:
    """CoNLL-U and CoNLL-U Plus keep their lines as they are. Other formats are converted."""

    def __init__(self) -> None:
        self._lines: list[str] = []
        self._columns = CONLLU.names
        self._has_header = False

    def add(self, passage: Passage, sentence: Sentence | None) -> None:
        """A passage with no sentence is broken, and is written as it was."""
        is_verbatim = sentence is None or _is_conllu(sentence)
        lines = passage.lines if is_verbatim or not sentence else _converted(sentence)
        content = sorted([*passage.comments, *passage.offsets])
        if not content:
            return
        ending = "\r" * lines[content[0]].endswith("\r")
        is_plus = is_verbatim and passage.layout.format == PLUS
        columns = passage.layout.names if is_plus else CONLLU.names
        if columns != self._columns or (is_plus and not self._has_header):
            self._lines.append(f"# global.columns = {' '.join(columns)}{ending}")
            self._columns, self._has_header = columns, True
        self._lines += [lines[offset].lstrip("\ufeff") for offset in content]
        self._lines.append(ending)

    def take(self) -> bytes:
        """What has been added since the last call."""
        lines, self._lines = self._lines, []
        return "\n".join([*lines, ""]).encode()


def _is_conllu(sentence: Sentence) -> bool:
    dialect, layout = sentence.passage.dialect, sentence.passage.layout
    is_tabbed = dialect.delimiter == TAB and not dialect.quoted
    return is_tabbed and sentence.first_id == 1 and (layout == CONLLU or layout.format == PLUS)


def _converted(sentence: Sentence) -> list[str]:
    def renumbered(word: re.Match[str]) -> str:
        return str(int(word[0]) - sentence.first_id + 1)

    passage, heads = sentence.passage, dict(zip(sentence.offsets, sentence.heads, strict=True))
    lines = [passage.comments.get(offset, "") for offset in range(len(passage.lines))]
    for offset in passage.offsets:
        cells = conllu_cells(passage, passage.lines[offset])
        cells["ID"] = _WORD_IN_ID.sub(renumbered, cells["ID"].removesuffix(".0"))
        cells["DEPS"] = _WORD_IN_DEPS.sub(renumbered, cells["DEPS"])
        cells["HEAD"] = str(heads.get(offset, "_"))
        lines[offset] = "\t".join(cells[name] for name in COLUMNS)
    return lines
