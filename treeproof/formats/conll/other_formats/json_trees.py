"""Trees in JSON: our own shape, Stanza's `Document.to_dict()` and spaCy's `Doc.to_json()`."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Annotated, Any

import msgspec

from treeproof.errors import InputError, quote
from treeproof.formats.conll.layout import COLUMNS
from treeproof.formats.conll.other_formats import spacy_json
from treeproof.formats.conll.raw_sentence import RawSentence
from treeproof.formats.conll.tokens import Tokens, row_of, to_raw_sentences
from treeproof.formats.decoding import stray_byte

looks_like_json = re.compile(r'\ufeff?\s*(\{\s*["}]|\[\s*[\[{\]])').match

_SHAPE = '{"sentences": [{"words": [{"form", "upos", "head", "deprel"}, …]}, …]}'
_NUMBERS = ("id", "head")
_REQUIRED = ("form", "head", "deprel")


class _StanzaWord(msgspec.Struct):
    # A pair is the range of a multiword token, or the id of an empty node.
    id: int | Annotated[list[int], msgspec.Meta(min_length=1, max_length=2)]
    text: str
    lemma: str | None = None
    upos: str | None = None
    xpos: str | None = None
    feats: str | None = None
    head: int | None = None
    deprel: str | None = None
    deps: str | None = None
    misc: str | None = None


def from_json(text: str, may_lack_arcs: bool = False) -> Iterator[RawSentence]:
    required = _REQUIRED[:1] if may_lack_arcs else _REQUIRED
    documents = _decoded(text)
    return to_raw_sentences(each for own in documents for each in _sentences(own, required))


def _decoded(text: str) -> list[Any]:
    """Return the one document, or those of a file that has one on each line."""
    try:
        return [msgspec.json.decode(text)]
    except UnicodeEncodeError as error:
        raise InputError(
            f"The byte 0x{stray_byte(text):02X} is not UTF-8. Correct the word that has it.",
            text.count("\n", 0, error.start) + 1,
        ) from None
    except (RecursionError, msgspec.DecodeError) as error:
        with suppress(RecursionError, msgspec.DecodeError):
            return msgspec.json.Decoder().decode_lines(text)
        cause = "nested too deeply" if isinstance(error, RecursionError) else str(error)
        place = re.search(r"byte ([0-9]+)", cause)
        raise InputError(
            f"The input starts like JSON but cannot be read ({cause}). Give CoNLL, or {_SHAPE}.",
            text.encode().count(b"\n", 0, int(place[1])) + 1 if place else None,
        ) from None


def _sentences(document: object, required: Sequence[str]) -> Iterator[Tokens]:
    is_of_spacy = spacy_json.is_document(document)
    sentences = document.get("sentences") if isinstance(document, dict) else document
    if not isinstance(sentences := [document] if is_of_spacy else sentences, list):
        raise InputError(f'The JSON has no list of "sentences". Give {_SHAPE}.')
    for index, each in enumerate(sentences):
        if spacy_json.is_document(each):
            yield from spacy_json.sentences_of(each)
        elif isinstance(each, list) and each:
            yield _stanza_sentence(each, f"sentences[{index}]")
        else:
            yield _own_sentence(each, f"sentences[{index}]", required)


def _stanza_sentence(sentence: list[object], path: str) -> Tokens:
    try:
        words = msgspec.convert(sentence, list[_StanzaWord])
    except msgspec.ValidationError as error:
        raise InputError(f"{path} is not a sentence of Stanza's: {error}.") from None
    rows, last = [], 0
    for word in words:
        first, *rest = (word.id,) if isinstance(word.id, int) else word.id
        id = ("-" if first > last else ".").join(map(str, (first, *rest)))
        rows.append(row_of(msgspec.structs.asdict(word) | {"id": id, "form": word.text}))
        last = last if rest else first
    return {}, rows


def _own_sentence(sentence: object, path: str, required: Sequence[str]) -> Tokens:
    if not isinstance(sentence, dict) or not isinstance(sentence.get("words"), list):
        raise InputError(f'{path} has no list of "words". Give {_SHAPE}.')
    if not sentence["words"]:
        raise InputError(f"{path} has no words. Leave the sentence out.")
    sent_id = sentence.get("sent_id")
    if not isinstance(sent_id, str | None):
        raise InputError(f"{path}.sent_id must be a string.")
    rows = [_own_word(word, index, path, required) for index, word in enumerate(sentence["words"])]
    return {"sent_id": sent_id} if sent_id else {}, rows


def _own_word(word: object, index: int, sentence: str, required: Sequence[str]) -> list[str]:
    if not isinstance(word, dict) or not all(name in word for name in required):
        *others, last = map(quote, required)
        names = f"{', '.join(others)} and {last}" if others else last
        raise InputError(f"{sentence}.words[{index}] needs {names}.")
    for name in map(str.lower, COLUMNS):
        value = word.get(name)
        if value is not None and type(value) is not (int if name in _NUMBERS else str):
            kind = "an integer" if name in _NUMBERS else "a string"
            raise InputError(f"{sentence}.words[{index}].{name} must be {kind}.")
    return row_of(word | {"id": index + 1} if word.get("id") is None else word)
