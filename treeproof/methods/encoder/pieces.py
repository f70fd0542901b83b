"""Cutting words into the base model's pieces, and sentences into windows that it can read."""

import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple, TypeVar

from tokenizers import Tokenizer

from treeproof.methods.encoder.base import TOKENIZER, BaseModel

# A longer word keeps its first and last pieces, which tell the most about its grammar.
_MOST_PIECES = 8
_LONGEST_WORD = 64
# This share of a window, at each end, is context for the words in its middle.
_MARGIN = 1 / 8
_CACHED_WORDS = 50_000

Items = TypeVar("Items", str, list[int])


class Window(NamedTuple):
    pieces: list[int]
    # For each piece, the position in the sentence of the word that it stands for, from 1. It is 0
    # for a special piece, and for one that is only context here.
    words: list[int]


class Splitter:
    def __init__(self, base: BaseModel) -> None:
        self._layout = base.layout
        self._tokenizer = _tokenizer(base.arrays[TOKENIZER].tobytes())
        self.pieces_of = lru_cache(_CACHED_WORDS)(self._split)

    def windows(self, forms: Sequence[str]) -> Iterator[Window]:
        """Yield one window for an ordinary sentence, and overlapping ones for a long one."""
        layout = self._layout
        split = [self.pieces_of(_ends(form, _LONGEST_WORD)) for form in forms]
        pieces = [*chain.from_iterable(split)]
        words = [word for word, own in enumerate(split, 1) for _ in own]
        margin = 0 if len(pieces) <= layout.window else int(layout.window * _MARGIN)
        starts = [*range(0, len(pieces), layout.window - 2 * margin)]
        for start, stop in zip(starts, [*starts[1:], len(pieces)], strict=True):
            before = [*layout.opening, *pieces[max(start - margin, 0) : start]]
            after = [*pieces[stop : stop + margin], *layout.closing]
            yield Window(
                [*before, *pieces[start:stop], *after],
                [0] * len(before) + words[start:stop] + [0] * len(after),
            )

    def _split(self, form: str) -> Sequence[int]:
        text = unicodedata.normalize("NFC", form).encode(errors="replace").decode()
        # Some tokenizers know the start of a word only by the space before it.
        pieces: list[int] = self._tokenizer.encode(f" {text}", add_special_tokens=False).ids
        # That space may become a piece of its own, as before punctuation, which only costs time.
        while pieces and self._tokenizer.id_to_token(pieces[0]) in ("▁", "Ġ"):
            del pieces[0]
        return _ends(pieces, _MOST_PIECES) or [self._layout.unknown]


@lru_cache(4)
def _tokenizer(stored: bytes) -> Tokenizer:
    """A multilingual tokenizer takes hundreds of megabytes, so grammars share it."""
    tokenizer: Tokenizer = Tokenizer.from_str(stored.decode())
    tokenizer.no_padding()
    tokenizer.no_truncation()
    tokenizer.encode_special_tokens = True  # A word such as "[SEP]" is text like any other.
    return tokenizer


def _ends(items: Items, most: int) -> Items:
    return items if len(items) <= most else items[: most // 2] + items[-most // 2 :]
