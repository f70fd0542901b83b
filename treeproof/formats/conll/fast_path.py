"""The fast path for a sentence with nothing unusual in it, which is nearly every sentence.

It splits all the cells at once, and does not loop over the lines. It leaves anything that it is
unsure of to the general reader, and a property test checks that the two agree.
"""

import re
from collections.abc import Sequence
from operator import itemgetter
from typing import Any

from treeproof.formats.conll.dialect import TAB, Dialect
from treeproof.formats.conll.layout import TREE_COLUMNS, Layout
from treeproof.formats.conll.raw_sentence import RawSentence
from treeproof.formats.conll.row_parser import SENT_ID
from treeproof.formats.conll.sentence import Heads, Sentence
from treeproof.trees.structure import find_cycle
from treeproof.trees.tree import NO_HEAD

_MOST_WORDS = 1000
_HEADS = {str(head): head for head in range(_MOST_WORDS + 1)}
# Each id keeps the line feed before it, which proves that every line has the same width.
_IDS = ["1", *(f"\n{word}" for word in range(2, _MOST_WORDS + 1))]
_COMMENTS = re.compile(r"(?:#(?! *(?i:global))[^\t\n]*\n)*").match
_RANGE_OR_EMPTY_NODE = re.compile(
    r"[0-9]{1,9}(-[0-9]{1,9}\t[^\t]*(\t[^\t0-9]*){6}(\t|$)|\.[1-9]\t)"
).match
_OPENING = re.compile(r"1[\t-]").match


class LazyRawSentence(RawSentence):
    """Splits its text into lines only when something, such as the writer, asks for them."""

    __slots__ = ("_block",)

    def __init__(self, line: int, dialect: Dialect, layout: Layout, block: str) -> None:
        self.line, self.dialect, self.layout, self._block = line, dialect, layout, block
        self.size = block.count("\n") + 1

    def __getattr__(self, name: str) -> Any:
        if name not in RawSentence.__slots__:
            raise AttributeError(name)
        lines = self._block.split("\n")
        comments = {n: line.strip("\r ") for n, line in enumerate(lines) if line.startswith("#")}
        self.lines, self.comments, self.header, self.known_rows = lines, comments, None, None
        self.offsets = list(range(len(comments), len(lines) - 1))
        return getattr(self, name)


class FastReader:
    def __init__(
        self, dialect: Dialect, layout: Layout, longest: int, heads: Heads = "required"
    ) -> None:
        self._dialect, self._layout, self._width = dialect, layout, len(layout.names)
        self._longest, self._ignores_heads = min(longest, _MOST_WORDS), heads == "ignored"
        self._heads = _HEADS | {"_": NO_HEAD} if heads == "optional" else _HEADS
        self._applies = dialect.delimiter == TAB and layout.columns["ID"] == 0
        self._applies &= not layout.open_ended
        places = [layout.columns.get(name) for name in TREE_COLUMNS]
        self._lacks_columns = None in places
        self._columns = itemgetter(
            *(slice(0) if place is None else slice(place, None, self._width) for place in places)
        )

    def read(self, block: str, line: int) -> Sentence | None:
        """Read comments, words 1, 2, 3 … and one blank line, unless anything is unusual."""
        text = block.replace("\r\n", "\n").removesuffix("\r") if "\r" in block else block
        if not (self._applies and text.endswith("\n") and self._dialect.is_plain(text)):
            return None
        start = _COMMENTS(text).end()  # type: ignore[union-attr]
        first = text.count("\n", 0, start)
        body, offsets = _word_lines(text[start:-1], first)
        cells, length = body.replace("\n", "\t\n").split("\t"), len(offsets)
        if not (
            0 < length <= self._longest
            and len(cells) == length * self._width
            and cells[:: self._width] == _IDS[:length]
            and all(cells)
            and not (" " in body and _is_padded(body))
        ):
            return None
        columns = self._columns(cells)
        if self._lacks_columns:
            columns = [column or ["_"] * length for column in columns]
        forms, lemmas, upos, xpos, feats, head_cells, deprels, misc = columns
        if self._ignores_heads:
            head_cells, deprels = ["0"] * length, ["_"] * length
        try:
            heads = [self._heads[cell] for cell in head_cells]
        except KeyError:
            return None
        if max(heads) > length or find_cycle(heads):
            return None
        sent_id = None
        if (place := text.rfind("sent_id", 0, start)) >= 0:
            if not (named := SENT_ID(text, text.rfind("\n", 0, place) + 1)):
                return None
            sent_id = named[1].rstrip(" ")
        raw = LazyRawSentence(line, self._dialect, self._layout, block)
        return Sentence(
            forms, lemmas, upos, xpos, feats, heads, deprels, misc, sent_id, line, raw, offsets
        )


def _word_lines(body: str, first: int) -> tuple[str, Sequence[int]]:
    """Drop multiword tokens and empty nodes. Return the other lines, and their offsets."""
    length = body.count("\n") + 1
    if body.startswith(f"{length}\t", body.rfind("\n") + 1):
        return body, range(first, first + length)
    lines = enumerate(body.split("\n") if _OPENING(body) else (), first)
    words = {offset: line for offset, line in lines if not _RANGE_OR_EMPTY_NODE(line)}
    return "\n".join(words.values()), list(words)


def _is_padded(body: str) -> bool:
    return " \t" in body or "\t " in body or " \n" in body or body.endswith(" ")
