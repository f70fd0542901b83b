"""Sentences as columns of keys, with a row for each word and one for each root."""

import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, count
from typing import NamedTuple

import numpy as np

from treeproof.formats.sentence import Tree
from treeproof.scoring.contrast.arrays import Ints, Keys
from treeproof.scoring.contrast.hashing import Strings

ABSENT = 0  # The key of an empty column.
_ROOT = "\t"  # What a root's row holds in every column.
_SHAPE_LETTERS = 8

SPELLING = ("form", "stem", "prefix", "suffix1", "suffix2", "suffix3", "suffix4", "shape")
SINGLE_FEATS = tuple(f"feat{number}" for number in range(1, 9))
# The attributes that come from each column that an input may lack.
OPTIONAL = (("lemma",), ("xpos",), ("feats", *SINGLE_FEATS))
ATTRIBUTES = (*SPELLING, "punct", "tag", *chain(*OPTIONAL), "deprel", "label")
COLUMN = {attribute: index for index, attribute in enumerate(ATTRIBUTES)}


class Words(NamedTuple):
    """Sentences end to end. Each starts with a row for its root, which is its own head."""

    starts: Ints  # The row of each sentence's root, and the end.
    heads: Ints  # The row of each row's head.
    keys: Keys  # (attributes, rows). "punct" is 1 or 0, and the others are hashes.

    def column(self, attribute: str) -> Keys:
        keys: Keys = self.keys[COLUMN[attribute]]
        return keys

    def roots(self) -> Ints:
        """Return the first row of each row's sentence."""
        return self.starts[:-1].repeat(np.diff(self.starts))

    def ends(self) -> Ints:
        """Return the row just past each row's sentence."""
        return self.starts[1:].repeat(np.diff(self.starts))

    def rows(self) -> Ints:
        """Return the rows that hold words."""
        rows = np.arange(len(self.heads), dtype=np.int32)
        return rows[rows != self.heads]

    def batches(self, size: int, order: Ints | None = None) -> Iterator["Words"]:
        """Yield copies of whole sentences, about `size` rows at a time."""
        lengths = np.diff(self.starts)
        if order is None:
            order = np.arange(len(lengths), dtype=np.int32)
        batch = (lengths[order].cumsum() - 1) // size
        for sentences in np.split(order, np.flatnonzero(np.diff(batch)) + 1):
            starts = _starts(lengths[sentences])
            shift = (self.starts[sentences] - starts[:-1]).repeat(lengths[sentences])
            rows = np.arange(len(shift)) + shift
            yield Words(starts, self.heads[rows] - shift, self.keys.take(rows, axis=1))


def encode(sentences: Sequence[Tree], pos: str) -> Words:
    """Hash all that the model reads of these sentences."""
    lengths = np.array([len(sentence) + 1 for sentence in sentences], np.int32)
    starts = _starts(lengths)
    heads = np.fromiter(chain.from_iterable((0, *each.heads) for each in sentences), np.int32)
    if len(heads) != starts[-1] or (heads < 0).any() or (heads >= lengths.repeat(lengths)).any():
        raise ValueError("every word needs a head within its sentence")
    columns = [
        _described((each.forms for each in sentences), _spelling),
        _described((each.tags(pos) for each in sentences), _tags),
        _described((each.lemmas for each in sentences), _lemmas),
        _described((each.xpos for each in sentences), lambda xpos: [_optional(xpos, "xpos")]),
        _described((each.feats for each in sentences), _feats),
        _described((each.deprels for each in sentences), _labels),
    ]
    return Words(starts, heads + starts[:-1].repeat(lengths), np.vstack(columns))


def base_label(deprel: str) -> str:
    """Return a label without its subtype."""
    return deprel.partition(":")[0]


def _starts(lengths: Ints) -> Ints:
    return np.append(0, lengths.cumsum()).astype(np.int32)


def _described(
    column: Iterable[Sequence[str]], describe: Callable[[list[str]], list[Keys]]
) -> Keys:
    """Return the attributes of every row's value, working out each distinct value once."""
    values: list[str] = []
    for sentence in column:
        values.append(_ROOT)
        values += sentence
    distinct: defaultdict[str, int] = defaultdict(count().__next__)
    indices = np.fromiter(map(distinct.__getitem__, values), np.intp, len(values))
    return np.stack(describe(list(distinct))).take(indices, axis=1)


def _spelling(forms: list[str]) -> list[Keys]:
    forms = _composed(forms)
    lower = Strings.of([form.lower() for form in forms])
    shapes = _shapes(Strings.of([form[:_SHAPE_LETTERS] for form in forms]))
    slices = [lower, lower.first(5), lower.first(3), *map(lower.last, (1, 2, 3, 4)), shapes]
    keys = [strings.keys(name) for strings, name in zip(slices, SPELLING, strict=True)]
    punct = keys[-1] == Strings.of(["P"]).keys("shape")
    return [*keys, punct.astype(np.uint32)]


def _shapes(forms: Strings) -> Strings:
    """Write a letter for each run of one kind of character: "McCoy-2" is "ululPN"."""
    codes, indices = np.unique(forms.codes, return_inverse=True)
    categories = [unicodedata.category(chr(code)) for code in codes.tolist()]
    letters = [ord(minor if major == "L" else major) for major, minor in map(tuple, categories)]
    kinds = np.array(letters, np.uint32)[indices]
    opens_run = np.ones(len(kinds), np.bool_)
    opens_run[1:] = kinds[1:] != kinds[:-1]
    opens_run[forms.starts[forms.starts < forms.stops]] = True
    runs = np.append(0, opens_run.cumsum()).astype(np.int32)
    return Strings(kinds[opens_run], runs[forms.starts], runs[forms.stops])


def _composed(strings: list[str]) -> list[str]:
    return [unicodedata.normalize("NFC", string) for string in strings]


def _optional(values: list[str], kind: str) -> Keys:
    keys = Strings.of(values).keys(kind)
    keys[keys == Strings.of(["_"]).keys(kind)] = ABSENT
    return keys


def _tags(tags: list[str]) -> list[Keys]:
    return [Strings.of(tags).keys("tag")]


def _lemmas(lemmas: list[str]) -> list[Keys]:
    return [_optional(_composed(lemmas), "lemma")]


def _feats(bundles: list[str]) -> list[Keys]:
    most = len(SINGLE_FEATS)
    singles = [feat for each in bundles for feat in (each.split("|") + ["_"] * most)[:most]]
    return [_optional(bundles, "feats"), *_optional(singles, "feat").reshape(-1, most).T]


def _labels(deprels: list[str]) -> list[Keys]:
    bases = [base_label(deprel) for deprel in deprels]
    return [Strings.of(deprels).keys("deprel"), Strings.of(bases).keys("label")]
