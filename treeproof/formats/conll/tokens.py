"""Writing sentences that arrive in another form, such as JSON, as lines of CoNLL-U.

They then go through the same checks as a file.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from treeproof.formats.conll.dialect import Dialect
from treeproof.formats.conll.layout import COLUMNS, CONLLU
from treeproof.formats.conll.raw_sentence import RawSentence

_ONE_CELL = str.maketrans("\t\n\r", "   ")

Tokens = tuple[Mapping[str, Any], list[list[str]]]


def row_of(cells: Mapping[str, object]) -> list[str]:
    """Return the ten cells of a word, given some of them by their names in lower case."""
    values = (cells.get(name.lower()) for name in COLUMNS)
    return ["_" if value is None else str(value) for value in values]


def to_raw_sentences(sentences: Iterable[Tokens]) -> Iterator[RawSentence]:
    """Their line numbers are those of the CoNLL-U."""
    line, raw = 1, None
    for tokens in sentences:
        if raw:
            yield raw
        raw = to_raw_sentence(tokens, line)
        line += raw.size
    if raw:
        raw.append("")
        yield raw


def to_raw_sentence(tokens: Tokens, line: int) -> RawSentence:
    metadata, rows = tokens
    raw = RawSentence(line, Dialect(), CONLLU, known_rows=rows)
    for key, value in metadata.items():
        comment = f"# {key}" if value is None else f"# {key} = {value}"
        comment = comment.translate(_ONE_CELL)
        raw.comments[raw.append(comment)] = comment
    for cells in rows:
        raw.offsets.append(raw.append("\t".join(cell.translate(_ONE_CELL) for cell in cells)))
    raw.append("")
    return raw
