"""Choosing the revisions that are sure, and that together leave a tree."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from treeproof.methods.calibration import Calibration, Confidence
from treeproof.methods.method import Model, Query
from treeproof.methods.predictions import NONE, Predictions
from treeproof.trees.tree import Tree

# How far a revision must lead the given analysis in probability, when nothing is known of the
# parser. Lower gains more on a weak parser, and starts to harm one that is better than the model.
THRESHOLD = 0.65
_ALTERNATIVES = 3
_MOST_PARTNERS = 8


class Change(NamedTuple):
    word: int  # Counted from 1.
    head: int
    label: str
    probability: float


class _Revision(NamedTuple):
    lead: float  # Its probability, less that of the given analysis.
    change: Change


def repair(
    model: Model,
    sentences: Sequence[Tree],
    threshold: float | None = None,
    calibration: Calibration | None = None,
    confidence: Confidence | None = None,
) -> list[list[Change]]:
    """Return each sentence's changes, in word order. Together they add no root and no cycle.

    With a calibration, the probabilities are calibrated and the default threshold is its own.
    """
    predictions = model.predict(sentences, Query("all", _ALTERNATIVES))
    if calibration is not None:
        predictions = calibration.apply(predictions, confidence)
    if threshold is None:
        threshold = THRESHOLD if calibration is None else calibration.threshold
    sure = (predictions.revision_scores[:, 0] - predictions.scores >= threshold).tolist()
    changes: list[list[Change]] = []
    stop = 0
    for sentence in sentences:
        start, stop = stop, stop + len(sentence)
        if any(sure[start:stop]):
            changes.append(
                choose(sentence.heads, predictions.part(start, stop), model.labels, threshold)
            )
        else:
            changes.append([])
    return changes


def choose(
    given: Sequence[int], predictions: Predictions, labels: Sequence[str], threshold: float
) -> list[Change]:
    """Apply one sentence's sure revisions, the surest first.

    A revision that adds a root or a cycle needs a partner: a revision of the old root, or of
    another word on the cycle. The two must be sure on average. So a head and its dependent swap.
    """
    heads = [0, *given]
    changes: dict[int, Change] = {}

    def revisions(word: int) -> Iterator[_Revision]:
        row = word - 1
        columns = predictions.heads[row], predictions.labels[row], predictions.revision_scores[row]
        for head, label, probability in zip(*(each.tolist() for each in columns), strict=True):
            if head != NONE and word not in changes:
                lead = probability - float(predictions.scores[row])
                yield _Revision(lead, Change(word, head, labels[label], probability))

    def apply(*together: Change) -> bool:
        trial = heads.copy()
        for change in together:
            trial[change.word] = change.head
        if trial.count(0) > heads.count(0) or any(_circles(trial, each.word) for each in together):
            return False
        heads[:] = trial
        changes.update((change.word, change) for change in together)
        return True

    leads = predictions.revision_scores[:, 0] - predictions.scores
    sure = [row + 1 for row in (leads >= threshold).nonzero()[0].tolist()]
    best = [revision for word in sure for revision in islice(revisions(word), 1)]
    for lead, change in sorted(best, reverse=True):
        if change.word in changes or apply(change):
            continue
        partners = [each for word in _obstacles(heads, change) for each in revisions(word)]
        for partner in sorted(partners, reverse=True)[:_MOST_PARTNERS]:
            if lead + partner.lead < 2 * threshold or apply(change, partner.change):
                break
    return sorted(changes.values())


def _obstacles(heads: list[int], change: Change) -> list[int]:
    """Return the words that stand in a change's way: the roots, or those on its cycle."""
    if change.head == 0:
        return [word for word in range(1, len(heads)) if heads[word] == 0]
    cycle = [change.head]
    while heads[cycle[-1]] != change.word:
        cycle.append(heads[cycle[-1]])
    return cycle


def _circles(heads: list[int], word: int) -> bool:
    """Tell whether the climb from a word never reaches the root."""
    for _ in heads:
        word = heads[word]
        if word == 0:
            return False
    return True
