"""Guessing a slot's value from a pretrained encoder's vector of the word, by ridge regression."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from treeproof.columns.traits import NOTHING, Rows, Texts

Vectors = NDArray[np.float16]

_MOST_VALUES = 100
_PENALTY = 300.0
# How far the best value is ahead of the second, and the word for each range of that.
_LEADS, _SURENESS = (0.15, 0.35, 0.6), ("barely", "fairly", "clearly", "surely")
_BATCH = 8192


def guesses(vectors: Vectors, values: Texts, rows: Rows) -> Texts:
    """Guess each of these words' values from the others, as in "clearly\\tNOUN".

    Ridge regression has a closed form for leaving one word out, so one fit serves them all.
    """
    names = [name for name, _ in Counter(values[rows]).most_common(_MOST_VALUES)]
    found = np.full(len(values), NOTHING, object)
    if len(names) < 2:
        return found
    batches = np.array_split(rows, len(rows) // _BATCH + 1)

    def read(batch: Rows) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        targets = values[batch, None] == np.array(names, object)
        inputs = np.pad(vectors[batch].astype(np.float32), ((0, 0), (0, 1)), constant_values=10)
        return inputs, targets.astype(np.float32)

    gram, sums = (
        _PENALTY * np.eye(vectors.shape[1] + 1),
        np.zeros((vectors.shape[1] + 1, len(names))),
    )
    for inputs, targets in map(read, batches):
        gram += inputs.T @ inputs
        sums += inputs.T @ targets
    inverse = np.linalg.inv(gram)
    weights, inverse = (inverse @ sums).astype(np.float32), inverse.astype(np.float32)
    texts = np.array([[f"{sure}\t{name}" for name in names] for sure in _SURENESS], object)
    for batch in batches:
        inputs, targets = read(batch)
        leverage = ((inputs @ inverse) * inputs).sum(1, keepdims=True)
        scores = (inputs @ weights - leverage * targets) / (1 - leverage)
        second, best = np.sort(scores)[:, -2:].T
        found[batch] = texts[np.digitize(best - second, _LEADS), scores.argmax(1)]
    return found
