"""Sentences as columns of keys, with a row for each word and one for each root."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from treeproof.compute.arrays import Ints, Keys, starts_of
from treeproof.compute.string_hashing import ABSENT, Strings, joined, key_of
from treeproof.trees.tree import SUBTYPE_MARKS, Tree

_ROOT, _EMPTY = "\t", "_"  # A root's row has a form, a tag and a label, and nothing else.
_SHAPE_LETTERS = 8

SPELLING = ("form", "stem", "prefix", "suffix1", "suffix2", "suffix3", "suffix4", "shape")
SINGLE_FEATS = tuple(f"feat{number}" for number in range(1, 9))
# The attributes that come from each column that an input may lack.
OPTIONAL = {"lemma": ("lemma",), "xpos": ("xpos",), "feats": ("feats", *SINGLE_FEATS)}
ATTRIBUTES = (*SPELLING, "punct", "tag", *chain(*OPTIONAL.values()), "deprel", "label")
COLUMN = {attribute: index for index, attribute in enumerate(ATTRIBUTES)}


@dataclass(frozen=True)
class Words:
    """Sentences end to end. Each starts with a row for its root, which is its own head."""

    lengths: Ints  # Of each sentence, in rows.
    heads: Ints  # The row of each row's head.
    keys: Keys  # (attributes, rows). "punct" is 1 or 0, and the others are hashes.

    @cached_property
    def starts(self) -> Ints:
        """The row of each sentence's root, and the end."""
        return starts_of(self.lengths)

    @cached_property
    def roots(self) -> Ints:
        """The first row of each row's sentence."""
        return self.starts[:-1].repeat(self.lengths)

    @cached_property
    def ends(self) -> Ints:
        """The row just past each row's sentence."""
        return self.starts[1:].repeat(self.lengths)

    @cached_property
    def rows(self) -> Ints:
        """The rows that hold words."""
        rows = np.arange(len(self.heads), dtype=np.int32)
        words: Ints = rows[rows != self.roots]
        return words

    def column(self, attribute: str) -> Keys:
        keys: Keys = self.keys[COLUMN[attribute]]
        return keys

    def batches(self, size: int, order: Ints) -> Iterator["Words"]:
        """Yield copies of whole sentences in this order, about `size` rows at a time."""
        batch = (self.lengths[order].cumsum() - 1) // size
        for sentences in np.split(order, np.flatnonzero(np.diff(batch)) + 1):
            lengths = self.lengths[sentences]
            shift = (self.starts[sentences] - starts_of(lengths)[:-1]).repeat(lengths)
            rows = np.arange(len(shift)) + shift
            yield Words(lengths, self.heads[rows] - shift, self.keys.take(rows, axis=1))


def encode(sentences: Sequence[Tree], pos: str, label_depth: str = "auto") -> Words:
    """Hash all that the model reads of these sentences."""
    lengths = np.array([len(sentence) + 1 for sentence in sentences], np.int32)
    heads = np.fromiter(chain.from_iterable((0, *each.heads) for each in sentences), np.int32)
    tags = Strings.split(_text(each.tags(pos) for each in sentences))
    lemmas = Strings.split(_composed(_text((each.lemmas for each in sentences), _EMPTY)))
    xpos = Strings.split(_text((each.xpos for each in sentences), _EMPTY))
    feats = Strings.split(_text((each.feats for each in sentences), _EMPTY))
    deprels = Strings.split(_text(each.deprels for each in sentences))
    columns = [
        *spelling_of(_text(each.forms for each in sentences)),
        tags.keys("tag"),
        _optional(lemmas.keys("lemma"), "lemma"),
        _optional(xpos.keys("xpos"), "xpos"),
        _optional(feats.keys("feats"), "feats"),
        *_optional(feats.parts("feat", "|", len(SINGLE_FEATS)), "feat"),
        deprels.keys("deprel"),
        *deprels.parts("label", SUBTYPE_MARKS[label_depth], 1),
    ]
    keys, limits = np.array(columns), lengths.repeat(lengths)
    if not len(heads) == keys.shape[1] == len(limits) or ((heads < 0) | (heads >= limits)).any():
        raise ValueError("Every word needs a head within its sentence.")
    return Words(lengths, heads + starts_of(lengths)[:-1].repeat(lengths), keys)


def columns_of(*attributes: str) -> NDArray[np.intp]:
    """Return where `Words.keys` holds these attributes."""
    return np.array([COLUMN[attribute] for attribute in attributes], np.intp)


def _text(column: Iterable[Sequence[str]], root: str = _ROOT) -> str:
    cells: list[str] = []
    for sentence in column:
        cells.append(root)
        cells += sentence
    return joined(cells)


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def spelling_of(forms: str) -> list[Keys]:
    """Return the SPELLING attributes and "punct" of `joined` forms."""
    forms = _composed(forms)
    lower = Strings.split(forms.lower())
    slices = [lower, lower.first(5), lower.first(3), *map(lower.last, (1, 2, 3, 4))]
    keys = [strings.keys(name) for strings, name in zip(slices, SPELLING, strict=False)]
    shapes = _kinds(forms).first(_SHAPE_LETTERS).keys("shape", runs=True)
    return [*keys, shapes, (shapes == key_of("P", "shape")).astype(np.uint32)]


def _kinds(forms: str) -> Strings:
    """Write each character's Unicode category as one letter: "McCoy-2" is "ulullPN"."""
    strings = Strings.split(forms)
    kinds = np.bincount(strings.codes).astype(np.uint32)
    for code in kinds.nonzero()[0].tolist():
        category = unicodedata.category(chr(code))
        kinds[code] = ord(category[1] if category[0] == "L" else category[0])
    return strings._replace(codes=kinds.take(strings.codes))


def _optional(keys: Keys, kind: str) -> Keys:
    keys[keys == key_of(_EMPTY, kind)] = ABSENT
    return keys
