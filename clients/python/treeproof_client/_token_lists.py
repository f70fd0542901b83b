"""Converting CoNLL-U to and from the TokenLists of the conllu library."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence

import conllu
from conllu.exceptions import ParseException
from conllu.parser import DEFAULT_FIELD_PARSERS, DEFAULT_FIELDS, parse_comment_line
from conllu.serializer import serialize_field

ONE_CELL = str.maketrans("\t\n\r", "   ")

_COLUMNS = re.compile(r"#\s*global\.columns\s*=(.*)", re.IGNORECASE).match
_OPENS_SENTENCE = re.compile(r"1(-[0-9]+)?[\t ]").match


def from_token_lists(sentences: Iterable[conllu.TokenList]) -> str:
    """Write CoNLL-U. The library's `serialize` would write a token's fields in its keys' order."""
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
    """Read CoNLL-U, and leave out the sentences that have a line in `broken`.

    `conllu.parse` would split a word at two spaces, and stop at a broken sentence.
    """
    sentences: list[conllu.TokenList] = []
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
        if sentences and not metadata and _continues(sentences[-1], tokens):
            sentences[-1].extend(tokens)
        elif tokens:
            sentences.append(conllu.TokenList(tokens, metadata))
    return sentences


def line_end(text: str) -> str:
    """Detect the line ending as the server does. The carriage return of CRLF stays in its line."""
    start = text[: 1 << 14]
    return "\r" if "\r" in start and "\n" not in start else "\n"


def _sentences(text: str) -> Iterator[dict[int, str]]:
    """Yield the lines of each sentence, by their line numbers."""
    lines: dict[int, str] = {}
    last_word = 0
    for number, padded in enumerate(text.split(line_end(text)), 1):
        line = padded.strip("\ufeff\r")
        if last_word and (not line.strip() or _OPENS_SENTENCE(line)):
            # With no blank line, the comments after the last word are the next sentence's.
            end = last_word if line.strip() else number
            yield {n: each for n, each in lines.items() if n <= end}
            lines, last_word = {n: each for n, each in lines.items() if n > end}, 0
        if line.strip():
            lines[number] = line
            last_word = last_word if re.match(r"#|1-|0\.", line) else number
    yield lines


def _continues(before: Sequence[conllu.Token], tokens: Sequence[conllu.Token]) -> bool:
    """Tell whether two parts are one sentence with a blank line inside it.

    If both parts have a root, they are two sentences, even though the ids do not restart.
    """
    first, second = ([t for t in part if isinstance(t["id"], int)] for part in (before, tokens))
    if not (first and second and second[0]["id"] == first[-1]["id"] + 1):
        return False
    return not all(any(t["head"] in (0, t["id"]) for t in part) for part in (first, second))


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
