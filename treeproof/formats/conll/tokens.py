"""Reading sentences that arrive as objects, such as JSON.

They are first written out as CoNLL-U, so they go through the same checks as a file. Their line
numbers are those of that CoNLL-U.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import msgspec

from treeproof.errors import InputError
from treeproof.formats.conll.dialect import Dialect
from treeproof.formats.conll.layout import COLUMNS, CONLLU
from treeproof.formats.conll.raw_sentence import RawSentence
from treeproof.formats.decoding import stray_byte

_ONE_CELL = str.maketrans("\t\n\r", "   ")
_SHAPE = '{"sentences": [{"words": [{"form", "upos", "head", "deprel"}, …]}, …]}'
_NUMBERS = ("id", "head")
_REQUIRED = ("form", "head", "deprel")

Tokens = tuple[Mapping[str, Any], list[list[str]]]


def from_json(document: str) -> Iterator[RawSentence]:
    try:
        parsed = msgspec.json.decode(document)
    except UnicodeEncodeError as error:
        raise InputError(
            f"The byte 0x{stray_byte(document):02X} is not UTF-8. Correct the word that has it.",
            document.count("\n", 0, error.start) + 1,
        ) from None
    except (RecursionError, msgspec.DecodeError) as error:
        cause = "nested too deeply" if isinstance(error, RecursionError) else str(error)
        place = re.search(r"byte ([0-9]+)", cause)
        raise InputError(
            f"The input starts like JSON but cannot be read ({cause}). Give CoNLL, or {_SHAPE}.",
            document.encode().count(b"\n", 0, int(place[1])) + 1 if place else None,
        ) from None
    sentences = parsed.get("sentences") if isinstance(parsed, dict) else parsed
    if not isinstance(sentences, list):
        raise InputError(f'The JSON has no list of "sentences". Give {_SHAPE}.')
    return to_raw_sentences(
        _json_sentence(sentence, f"sentences[{index}]") for index, sentence in enumerate(sentences)
    )


def _json_sentence(sentence: object, path: str) -> Tokens:
    if not isinstance(sentence, dict) or not isinstance(sentence.get("words"), list):
        raise InputError(f'{path} has no list of "words". Give {_SHAPE}.')
    if not sentence["words"]:
        raise InputError(f"{path} has no words. Leave the sentence out.")
    sent_id = sentence.get("sent_id")
    if not isinstance(sent_id, str | None):
        raise InputError(f"{path}.sent_id must be a string.")
    rows = [_json_word(word, index, path) for index, word in enumerate(sentence["words"])]
    return {"sent_id": sent_id} if sent_id else {}, rows


def _json_word(word: object, index: int, sentence: str) -> list[str]:
    if not isinstance(word, dict) or not all(name in word for name in _REQUIRED):
        raise InputError(f'{sentence}.words[{index}] needs "form", "head" and "deprel".')
    cells = []
    for name in map(str.lower, COLUMNS):
        value = word.get(name)
        if value is not None and type(value) is not (int if name in _NUMBERS else str):
            kind = "an integer" if name in _NUMBERS else "a string"
            raise InputError(f"{sentence}.words[{index}].{name} must be {kind}.")
        cells.append(str(index + 1) if value is None and name == "id" else _cell(value))
    return cells


def _cell(value: object) -> str:
    return "_" if value is None else str(value)


def to_raw_sentences(sentences: Iterable[Tokens]) -> Iterator[RawSentence]:
    """Write each sentence's comments and cells as lines of CoNLL-U."""
    line, dialect, raw = 1, Dialect(), None
    for metadata, rows in sentences:
        if raw:
            yield raw
        raw = RawSentence(line, dialect, CONLLU, known_rows=rows)
        for key, value in metadata.items():
            comment = f"# {key}" if value is None else f"# {key} = {value}"
            comment = comment.translate(_ONE_CELL)
            raw.comments[raw.append(comment)] = comment
        for cells in rows:
            text = "\t".join(cell.translate(_ONE_CELL) for cell in cells)
            raw.offsets.append(raw.append(text))
        raw.append("")
        line += raw.size
    if raw:
        raw.append("")
        yield raw
