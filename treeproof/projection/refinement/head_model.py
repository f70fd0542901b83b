"""A log-linear model of each word's head in the target language.

It sees only the target sentence, and learns every direction and distance from projected trees.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from treeproof.compute.wide_arrays import Floats, Ints
from treeproof.projection.hashing import SLOTS, hashes, slots
from treeproof.projection.induction.graph import candidates
from treeproof.projection.pairs import Words, features_in

_DISTANCES = (1, 2, 3, 4, 6, 9, 14)
# These classes have few words, so each word gets features of its own.
_CLOSED = frozenset("ADP ADV AUX CCONJ DET PART PRON PUNCT SCONJ _".split())
# It is informative when a word of one of these classes stands between a word and its head.
_BARRIERS = ("VERB AUX", "NOUN PROPN", "PUNCT", "ADP", "CCONJ", "SCONJ")
_AGREEMENT = ("Case", "Number", "Gender")
_RATE = 0.1
_BATCH_WORDS = 450
_LEAST_ERROR = 1e-3


class Arcs(NamedTuple):
    """The arcs that a sentence might have."""

    heads: Ints
    dependents: Ints
    # The feature slots, with a row for each template and a column for each arc.
    features: NDArray[np.int32]


class TrainingExample(NamedTuple):
    arcs: Arcs
    # Each word's head, and how far that head can be trusted.
    heads: Sequence[int]
    trust: Floats


def arcs_of(words: Words) -> Arcs:
    heads, dependents = candidates(len(words))
    tags = hashes(["<root>", *words.tags, "<end>"])
    own, head = tags[dependents], tags[heads]
    side = np.sign(heads - dependents) * (heads > 0)
    distance = side * np.digitize(np.abs(heads - dependents), _DISTANCES)
    pair = slots(own, head, side)

    names = zip(words.upos, words.tags, words.lexemes, strict=True)
    lexeme = hashes(["", *(name if upos in _CLOSED else tag for upos, tag, name in names)])
    inflection = slots(tags[:-1], _values(words, "Case"), _values(words, "VerbForm"))
    agreement = np.zeros(len(heads), np.int64)
    for values in (_values(words, name) for name in _AGREEMENT):
        both = (values[heads] != 0) & (values[dependents] != 0)
        agreement = 3 * agreement + both * (1 + (values[heads] == values[dependents]))

    templates = [
        (distance,),
        (own, distance),
        (own, head),
        (pair,),
        (pair, distance),
        *((pair, count) for count in _between(words, tags[:-1], heads, dependents)),
        *((pair, tags[end + step]) for end in (heads, dependents) for step in (-1, 1)),
        (lexeme[dependents], head, side),
        (lexeme[dependents], distance),
        (own, head, agreement),
        (inflection[dependents], head, side),
        (inflection[dependents], head, distance),
        (own, inflection[heads], side),
    ]
    features = [slots(*columns, number) for number, columns in enumerate(templates)]
    return Arcs(heads, dependents, np.array(features, np.int32))


def _values(words: Words, feature: str) -> Ints:
    return hashes(["", *(min(features_in(cell).get(feature, [""])) for cell in words.feats)])


def _between(words: Words, tags: Ints, heads: Ints, dependents: Ints) -> list[Ints]:
    """Count the words inside each arc by their tags.

    The counts are of words with the head's tag, with the dependent's tag, and of each barrier
    class.
    """
    is_barrier = [[tag in barrier.split() for barrier in _BARRIERS] for tag in ("", *words.upos)]
    barriers = np.cumsum(is_barrier, axis=0)
    alike = np.cumsum(tags[:, None] == tags, axis=0)
    start, end = np.minimum(heads, dependents), np.maximum(heads, dependents) - 1
    counts = [alike[end, word] - alike[start, word] for word in (heads, dependents)]
    return [*np.minimum([*counts, *(barriers[end] - barriers[start]).T], 2)]


def head_scores(weights: Floats, arcs: Arcs, words: int) -> Floats:
    """Return scores[dependent, head], with the root at 0. Arcs past the window score very low."""
    scores = np.full((words + 1, words + 1), -30.0)
    scores[arcs.dependents, arcs.heads] = weights[arcs.features].sum(0)
    return scores


def learn(examples: Sequence[TrainingExample]) -> Floats:
    """Train with one pass of AdaGrad. More passes would learn the trees' mistakes too."""
    weights, squares = np.zeros(SLOTS), np.ones(SLOTS)
    batch: list[TrainingExample] = []
    for done, index in enumerate(np.random.default_rng(0).permutation(len(examples)), 1):
        batch.append(examples[index])
        if done < len(examples) and sum(len(example.heads) for example in batch) < _BATCH_WORDS:
            continue
        features, errors = zip(*(_errors(weights, example) for example in batch), strict=True)
        touched, places = np.unique(np.concatenate(features), return_inverse=True)
        gradient = np.bincount(places, np.concatenate(errors))
        squares[touched] += gradient**2
        weights[touched] += _RATE * gradient / np.sqrt(squares[touched])
        batch = []
    return weights


def _errors(weights: Floats, example: TrainingExample) -> tuple[NDArray[np.int32], Floats]:
    """Return the features of the arcs whose probability is off, and the error for each."""
    heads, dependents, features = example.arcs
    odds = np.exp(weights[features].sum(0))
    is_right = heads == np.array(example.heads)[dependents - 1]
    errors = is_right - odds / np.bincount(dependents, odds)[dependents]
    errors *= example.trust[dependents - 1]
    matters = np.abs(errors) > _LEAST_ERROR
    return features[:, matters].ravel(), np.tile(errors[matters], len(features))
