"""The sentences of what spaCy's `Doc.to_json()` gives."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import groupby

import msgspec

from treeproof.errors import InputError
from treeproof.formats.conll.tokens import Tokens, row_of


class _Span(msgspec.Struct):
    start: int
    end: int


class _Token(_Span):
    lemma: str = ""
    pos: str = ""
    tag: str = ""
    morph: str = ""
    dep: str = ""
    # The position of the head among all tokens of the document, from 0.
    head: int | None = None


class _Document(msgspec.Struct):
    text: str
    tokens: list[_Token]
    sents: list[_Span] = []


def is_document(json: object) -> bool:
    keys = json.keys() if isinstance(json, dict) else set()
    return keys >= {"text", "tokens"} and keys.isdisjoint({"sentences", "words"})


def sentences_of(json: object) -> Iterator[Tokens]:
    """spaCy makes tokens of line breaks and extra spaces. They are no words, and are left out."""
    try:
        document = msgspec.convert(json, _Document)
    except msgspec.ValidationError as error:
        raise InputError(f"The JSON is not a document of spaCy's: {error}.") from None
    text, tokens = document.text, document.tokens
    end = 0
    for number, token in enumerate(tokens):
        # Only spaces lie outside the tokens, unless the text has changed under their offsets.
        rest = text[token.end :] if token is tokens[-1] else ""
        is_shifted = bool((text[end : token.start] + rest).strip())
        if is_shifted or not end <= token.start < (end := token.end) <= len(text):
            raise InputError(f'tokens[{number}] does not fit the "text". Was that edited?')
        if not 0 <= (token.head or 0) < len(tokens):
            raise InputError(f"The head of tokens[{number}] is not a token of its document.")
    words = [n for n, token in enumerate(tokens) if not text[token.start : token.end].isspace()]
    heads, starts = _heads(tokens, words), sorted(span.start for span in document.sents)
    for _, members in groupby(words, lambda number: bisect_right(starts, tokens[number].start)):
        ids = {number: id for id, number in enumerate(members, 1)}
        rows = []
        for number, id in ids.items():
            head = heads[number]
            own = 0 if head == number else ids.get(head) if head is not None else None
            rows.append(_row(text, tokens[number], id, own))
        yield {}, rows


def _heads(tokens: Sequence[_Token], words: Sequence[int]) -> dict[int, int | None]:
    """A word under a space gets that one's head, or becomes a root if that is a space too."""
    heads = {number: tokens[number].head for number in words}
    for number, head in heads.items():
        if head is not None and head not in heads:
            heads[number] = above if (above := tokens[head].head) in heads else number
    return heads


def _row(text: str, token: _Token, id: int, head: int | None) -> list[str]:
    is_joined = bool(text[token.end : token.end + 1].strip())
    cells = {"lemma": token.lemma, "upos": token.pos, "xpos": token.tag, "feats": token.morph}
    cells |= {"form": text[token.start : token.end], "deprel": token.dep}
    cells |= {"misc": "SpaceAfter=No" * is_joined}
    return row_of({"id": id, "head": head} | {name: cell or None for name, cell in cells.items()})
