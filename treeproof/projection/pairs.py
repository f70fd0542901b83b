"""A sentence and its translation, as the stages see them."""

import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from msgspec import Struct

from treeproof.projection.links import WeightedLink
from treeproof.trees.tree import Tree

ROOT_LABEL = "root"
UNLABELLED = "dep"
# A word's stem is its first five letters. Whole words are too rare in a small corpus.
_STEM = 5


def folded(text: str) -> str:
    """Normalise a word for comparison: put it in lower case, and compose its accents."""
    return unicodedata.normalize("NFC", text.lower())


@lru_cache(1 << 14)
def features_in(cell: str) -> Mapping[str, frozenset[str]]:
    entries = (entry.partition("=") for entry in cell.split("|"))
    return {name: frozenset(values.split(",")) for name, _, values in entries if values}


class Words(Struct, array_like=True, gc=False):
    """A tagged sentence without its arcs.

    This is not a `Tree` with empty columns, so that no stage can see a tree that the target file
    had. A sentence also has several parses at once, which share its words when they are sent to a
    worker.
    """

    forms: list[str]
    lemmas: list[str]
    upos: list[str]
    xpos: list[str]
    feats: list[str]

    @classmethod
    def of(cls, tree: Tree) -> "Words":
        return cls(*map(list, (tree.forms, tree.lemmas, tree.upos, tree.xpos, tree.feats)))

    def __len__(self) -> int:
        return len(self.forms)

    @property
    def tags(self) -> list[str]:
        """UPOS, or XPOS where there is none."""
        return self.xpos if self.upos.count("_") == len(self.upos) else self.upos

    @property
    def lexemes(self) -> list[str]:
        """Each word's lemma, folded, or its form where it has none."""
        pairs = zip(self.lemmas, self.forms, strict=True)
        return [folded(form if lemma == "_" else lemma) for lemma, form in pairs]

    @property
    def stems(self) -> list[str]:
        return ["".join(lexeme.split())[:_STEM] or "_" for lexeme in self.lexemes]


class Parse(Struct, array_like=True, gc=False):
    """The arcs that make a `Tree` out of `Words`. Heads count from 1, and 0 is the root."""

    heads: list[int]
    labels: list[str]


class Pair(Struct, array_like=True, gc=False):
    """A sentence and its translation. If the source sentence is broken, `source` has no words."""

    source: Words
    source_parse: Parse
    target: Words
    links: list[WeightedLink]


def as_tree(words: Words, parse: Parse) -> Tree:
    columns = words.forms, words.lemmas, words.upos, words.xpos, words.feats
    return Tree(*columns, parse.heads, parse.labels, ["_"] * len(words), None)
