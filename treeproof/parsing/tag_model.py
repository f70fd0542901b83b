"""Predicting the tag that the parser reads, with two linear classifiers.

The first guesses from the words alone. The second also sees the neighbours' guesses, or their tags
where the input has them.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from treeproof.compute.arrays import Bytes, Flags, Ints, Keys
from treeproof.compute.conjunctions import Conjunctions, templates_in
from treeproof.compute.string_hashing import UNKNOWN
from treeproof.formats.container import Arrays
from treeproof.methods.contrast.architecture import MOST_CLASSES
from treeproof.methods.contrast.linear import LinearLearner, class_scores
from treeproof.methods.contrast.matmul import padded
from treeproof.parsing.atoms import Atoms, keys_of, table_size

_OF_WORDS = templates_in("""
    form, form shape, stem, prefix, suffix1, suffix2, suffix3, suffix4, shape, shape suffix2,
    previous.form, next.form, before.form, after.form, previous.form form, form next.form,
    previous.suffix2, next.suffix2, previous.suffix3, next.suffix3,
    previous.shape shape next.shape, previous.form suffix2, suffix2 next.form
""")
_OF_GUESSES = templates_in("""
    previous.tag, next.tag, before.tag previous.tag, next.tag after.tag, previous.tag next.tag,
    previous.tag form, form next.tag, previous.tag suffix2, suffix2 next.tag,
    previous.tag shape next.tag, form next.tag after.tag
""")
_TEMPLATES = {"first": _OF_WORDS, "second": _OF_WORDS + _OF_GUESSES}
_PASSES, _BATCH = 4, 2000
_LARGEST_TABLE = 1 << 21
# The second classifier learns from guesses by models that have not seen the sentence.
_FOLDS = 3
# A form that occurs once is hidden in this share of the passes, to stand in for unknown ones.
_HIDDEN = 0.5


class TagModel:
    def __init__(self, names: Sequence[str], arrays: Arrays) -> None:
        """Raise `ValueError` unless the arrays fit."""
        self.names, self.arrays = names, arrays
        if arrays.keys() != _TEMPLATES.keys() or not all(
            each.dtype == np.int8
            and each.shape[1:] == (padded(len(names)),)
            and len(each).bit_count() == 1
            for each in arrays.values()
        ):
            raise ValueError("its tagger has the wrong shape")
        self._templates = {name: _templates(name, len(each)) for name, each in arrays.items()}
        self._keys = keys_of(names)

    @classmethod
    def train(cls, atoms: Atoms, tags: Sequence[str]) -> "TagModel":
        counts = Counter(tags)
        names = sorted(name for name, _ in counts.most_common(MOST_CLASSES) if name != "_")
        numbers = {name: number for number, name in enumerate(names)}
        right = np.array([numbers.get(tag, UNKNOWN) for tag in tags], np.int32)
        rows, keys = np.arange(atoms.count, dtype=np.int32), keys_of(names)
        guesses = np.zeros(atoms.count, np.uint32)
        for fold in range(_FOLDS):
            is_held = atoms.sentences % _FOLDS == fold
            weights = _fit("first", atoms, rows[~is_held], right, len(names), _PASSES // 2)
            slots = atoms.slots(_templates("first", len(weights)), rows[is_held])
            guesses[is_held] = keys[_best(weights, slots, len(names))]
        atoms["tag"] = guesses
        return cls(names, {n: _fit(n, atoms, rows, right, len(names), _PASSES) for n in _TEMPLATES})

    def predict(self, atoms: Atoms, given: Keys, is_empty: Flags) -> list[str]:
        """Return a tag for each empty cell. `given` has the keys of all the cells."""
        rows, tags = np.flatnonzero(is_empty).astype(np.int32), given.copy()
        for name, templates in self._templates.items():
            atoms["tag"] = tags
            best = _best(self.arrays[name], atoms.slots(templates, rows), len(self.names))
            tags[rows] = self._keys[best]
        return [self.names[number] for number in best.tolist()]


def _templates(name: str, size: int) -> Conjunctions:
    return Conjunctions(_TEMPLATES[name], [size] * len(_TEMPLATES[name]))


def _best(weights: Bytes, slots: Ints, classes: int) -> Ints:
    best: Ints = class_scores(weights, slots)[:, :classes].argmax(1).astype(np.int32)
    return best


def _fit(name: str, atoms: Atoms, rows: Ints, right: Ints, classes: int, passes: int) -> Bytes:
    random, width = np.random.default_rng(0), padded(classes)
    size = table_size(atoms.count, 8, _LARGEST_TABLE // width)
    learner, templates = LinearLearner((size, width), random), _templates(name, size)
    forms = atoms.of("form", np.arange(atoms.count, dtype=np.int32))
    _, kinds, counts = np.unique(forms, return_inverse=True, return_counts=True)
    for _ in range(passes):
        is_hidden = (counts[kinds] == 1) & (random.random(len(forms)) < _HIDDEN)
        atoms["form"] = np.where(is_hidden, random.integers(0, 2**32, len(forms), np.uint32), forms)
        order = random.permutation(rows)
        for start in range(0, len(order), _BATCH):
            batch = order[start : start + _BATCH]
            learner.learn_classes(atoms.slots(templates, batch), right[batch], classes)
    atoms["form"] = forms
    return learner.stored()
