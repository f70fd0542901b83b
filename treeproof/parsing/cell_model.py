"""Predicting a column that has many values: XPOS, the features, or the rule that makes the lemma.

A lexicon offers a few values for each word, and a linear model ranks them by the word's context.
So every predicted cell is one that the treebank has.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from treeproof.compute.arrays import Ints, Keys, starts_of
from treeproof.compute.conjunctions import Conjunctions, templates_in
from treeproof.formats.container import Arrays
from treeproof.methods.contrast.linear import LinearLearner, head_scores
from treeproof.parsing.atoms import Atoms, keys_of, table_size
from treeproof.parsing.lexicon import CONTEXT_KEYS, CONTEXTS, WIDTH, Lexicon, Offers

_GRADES = [f"grade{number}" for number in range(len(CONTEXTS))]
_TEMPLATES = [*_GRADES, "grade1 grade3", "grade0 grade1"] + [
    f"value {template}"
    for template in templates_in("""
        tag, earlier, form, suffix1, suffix2, suffix3, shape previous.tag, previous.form, next.form,
        before.form, previous.tag next.tag, before.tag previous.tag, previous.suffix2, next.suffix2,
        previous.earlier, next.earlier
    """)
]
_PASSES, _BATCH = 3, 2000
_LARGEST_TABLE = 1 << 19
# The ranking is learned on this many words, with the offers of a lexicon that lacks their fold.
_TRAINING_WORDS, _FOLDS = 40_000, 5


class CellModel:
    def __init__(self, names: Sequence[str], arrays: Arrays) -> None:
        """Raise `ValueError` unless the arrays fit."""
        self.names, self.arrays = names, arrays
        keys, values, grades, weights = (arrays[n] for n in ("keys", "values", "grades", "weights"))
        if not (
            keys.dtype == np.uint32
            and values.dtype == np.int32
            and grades.dtype == weights.dtype == np.int8
            and keys.ndim == weights.ndim == 1
            and values.shape == grades.shape == (len(keys), WIDTH)
            and -1 <= values.min() <= values.max() < len(names)
            and (keys[:-1] < keys[1:]).all()
            and len(weights).bit_count() == 1
        ):
            raise ValueError("its tagger's lexicon has the wrong shape")
        self._lexicon, self._keys = Lexicon(keys, values, grades), keys_of(names)
        self._templates = _templates(len(weights))

    @classmethod
    def train(cls, atoms: Atoms, rows: Ints, cells: Sequence[str]) -> "CellModel":
        """`cells` are those of the words in `rows`."""
        names = sorted({*cells})
        numbers = {name: number for number, name in enumerate(names)}
        right = np.array([numbers[cell] for cell in cells], np.int32)
        contexts, random = _contexts(atoms, rows), np.random.default_rng(0)
        size = table_size(len(rows), 16, _LARGEST_TABLE)
        templates, keys, batches = _templates(size), keys_of(names), []
        is_used = random.random(len(rows)) < _TRAINING_WORDS / len(rows)
        for fold in range(_FOLDS):
            is_held = atoms.sentences[rows] % _FOLDS == fold
            if is_held.all():
                continue
            lexicon = Lexicon.count(contexts[:, ~is_held], right[~is_held])
            held = np.flatnonzero(is_held & is_used)
            for start in range(0, len(held), _BATCH):
                own = held[start : start + _BATCH]
                offers = _right_first(lexicon.offers(contexts.take(own, 1)), right[own])
                starts = np.unique(offers.starts)
                batches.append((_slots(templates, atoms, rows[own], offers, keys), starts))
        learner = LinearLearner((size,), random)
        for number in np.tile(random.permutation(len(batches)), _PASSES):
            if len(batches[number][1]) > 1:
                learner.learn_heads(*batches[number])
        return cls(names, {**Lexicon.count(contexts, right).arrays, "weights": learner.stored()})

    def rank(self, atoms: Atoms, rows: Ints) -> Iterator[Iterator[str]]:
        """Yield the values on offer for each of these words, the likeliest first."""
        offers = self._lexicon.offers(_contexts(atoms, rows))
        slots = _slots(self._templates, atoms, rows, offers, self._keys)
        scores = head_scores(self.arrays["weights"], slots)
        values = offers.values[np.lexsort((-scores, _words(offers)))].tolist()
        for start, stop in pairwise(offers.starts.tolist()):
            yield map(self.names.__getitem__, values[start:stop])


def _templates(size: int) -> Conjunctions:
    return Conjunctions(_TEMPLATES, [size] * len(_TEMPLATES))


def _contexts(atoms: Atoms, rows: Ints) -> Keys:
    return atoms.slots(CONTEXT_KEYS, rows).view(np.uint32)


def _words(offers: Offers) -> Ints:
    return np.arange(len(offers.starts) - 1, dtype=np.int32).repeat(np.diff(offers.starts))


def _slots(templates: Conjunctions, atoms: Atoms, rows: Ints, offers: Offers, keys: Keys) -> Ints:
    own = {"value": keys[offers.values], **dict(zip(_GRADES, offers.grades, strict=True))}
    counts = np.diff(offers.starts)
    values = [own[n] if n in own else atoms.of(n, rows).repeat(counts) for n in templates.atoms]
    return templates.slots(np.array(values, np.uint32))


def _right_first(offers: Offers, right: Ints) -> Offers:
    """A word whose right value is not on offer teaches nothing, and loses its offers."""
    words = _words(offers)
    is_right = offers.values == right[words]
    has_right = np.bincount(words[is_right], minlength=len(right)) > 0
    order = np.lexsort((~is_right, words))[has_right[words]]
    starts = starts_of(np.diff(offers.starts) * has_right)
    return Offers(starts, offers.values[order], offers.grades[:, order])
