"""To and from the TokenLists of the conllu library."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence

import conllu
from conllu.exceptions import ParseException
from conllu.parser import DEFAULT_FIELD_PARSERS, DEFAULT_FIELDS, parse_comment_line
from conllu.serializer import serialize_field

ONE_CELL = str.maketrans("\t\n\r", "   ")

_COLUMNS = re.compile(r"#\s*global\.columns\s*=(.*)", re.IGNORECASE).match
_OPENS_SENTENCE = re.compile(r"1(-[0-9]+)?\t").match


def from_token_lists(sentences: Iterable[conllu.TokenList]) -> str:
    """Not `serialize`, which writes a token's fields in the order of its keys."""
    lines = []
    for tokens in sentences:
        for key, value in getattr(tokens, "metadata", {}).items():
            if key != "global.columns":
                comment = f"# {key}" if value is None else f"# {key} = {value}"
                lines.append(comment.translate(ONE_CELL))
        for token in tokens:
            cells = (serialize_field(token.get(name)) or "_" for name in DEFAULT_FIELDS)
            lines.append("\t".join(cell.translate(ONE_CELL) for cell in cells))
        lines.append("")
    return "\n".join([*lines, ""])


def to_token_lists(text: str, broken: Collection[int | None]) -> list[conllu.TokenList]:
    """Not `conllu.parse`, which divides a word at two spaces and stops at a broken sentence."""
    sentences = []
    names: Sequence[str] = DEFAULT_FIELDS
    for lines in _sentences(text):
        tokens, metadata = [], conllu.Metadata()
        for number, line in lines.items():
            if declared := _COLUMNS(line):
                names = declared[1].lower().split()
            if line.startswith("#"):
                metadata.update(parse_comment_line(line))
            elif not any(each in broken for each in lines):
                tokens.append(_token(names, line, number))
        if tokens:
            sentences.append(conllu.TokenList(tokens, metadata))
    return sentences


def _sentences(text: str) -> Iterator[dict[int, str]]:
    """The lines of each, by their numbers."""
    lines: dict[int, str] = {}
    has_words = False
    for number, line in enumerate(re.split(r"\r?\n", text.removeprefix("\ufeff")), 1):
        if has_words and (not line.strip() or _OPENS_SENTENCE(line)):
            yield lines
            lines, has_words = {}, False
        if line.strip():
            lines[number] = line
            has_words = has_words or not re.match(r"#|1-|0\.", line)
    yield lines


def _token(names: Sequence[str], line: str, number: int) -> conllu.Token:
    cells = line.split("\t")
    try:
        if len(cells) == len(names):
            return conllu.Token(
                (name, DEFAULT_FIELD_PARSERS.get(name, list.__getitem__)(cells, column))
                for column, name in enumerate(names)
            )
    except ParseException:
        pass
    raise ValueError(f"Line {number} is not CoNLL-U, which TokenLists need. Use `.text`.")
