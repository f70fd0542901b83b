"""Choosing the revisions that are sure, and that together leave a valid tree."""

from collections.abc import Iterator, Sequence
from itertools import islice, takewhile
from typing import NamedTuple

from treeproof.methods.calibration import Calibration, Confidence
from treeproof.methods.estimate import NEVER
from treeproof.methods.method import Model, Query
from treeproof.methods.predictions import NONE, Predictions
from treeproof.trees.corrections import Repairs, Revision
from treeproof.trees.structure import ancestors, reattachment_fault
from treeproof.trees.tree import Opinions, Tree

# How much likelier than the given arc a revision must be, when nothing is known about the parser.
# A lower value gains more on a weak parser, but starts to harm one that is better than the model.
THRESHOLD = 0.65
_ALTERNATIVES = 3
_MOST_PARTNERS = 8


class _Candidate(NamedTuple):
    # The probability of the revision, minus that of the given arc.
    lead: float
    word: int
    revision: Revision


def repair(
    model: Model,
    sentences: Sequence[Tree],
    threshold: float | None = None,
    calibration: Calibration | None = None,
    confidence: Confidence | None = None,
    opinions: Opinions = (),
) -> list[Repairs]:
    """Return the revisions to make in each sentence. Together they add no root and no cycle.

    With a calibration, the probabilities are calibrated and the default threshold is its own.
    """
    if threshold is None:
        threshold = THRESHOLD if calibration is None else calibration.threshold
        if threshold >= NEVER:
            return [{} for _ in sentences]
    query = Query("all", _ALTERNATIVES)
    if calibration is None:
        predictions = model.predict(sentences, query)
    else:
        predictions = calibration.predict(model, sentences, query, confidence, opinions)
    sure = (predictions.revision_scores[:, 0] - predictions.scores >= threshold).tolist()
    repairs: list[Repairs] = []
    stop = 0
    for sentence in sentences:
        start, stop = stop, stop + len(sentence)
        if any(sure[start:stop]):
            repairs.append(
                choose(sentence.heads, predictions.part(start, stop), model.labels, threshold)
            )
        else:
            repairs.append({})
    return repairs


def choose(
    given: Sequence[int], predictions: Predictions, labels: Sequence[str], threshold: float
) -> Repairs:
    """Choose among one sentence's sure revisions, starting with the surest.

    A revision that adds a root or a cycle needs a partner: a revision of the old root, or of
    another word on the cycle. The two must be sure on average. This is how a head and its
    dependent change places.
    """
    heads = list(given)
    chosen: Repairs = {}

    def candidates(word: int) -> Iterator[_Candidate]:
        row = word - 1
        columns = predictions.heads[row], predictions.labels[row], predictions.revision_scores[row]
        for head, label, probability in zip(*(each.tolist() for each in columns), strict=True):
            if head != NONE and word not in chosen:
                lead = probability - float(predictions.scores[row])
                yield _Candidate(lead, word, Revision(head, labels[label], probability))

    def accept_if_valid(*together: _Candidate) -> bool:
        if reattachment_fault(heads, {word: revision.head for _, word, revision in together}):
            return False
        for _, word, revision in together:
            heads[word - 1], chosen[word] = revision.head, revision
        return True

    leads = predictions.revision_scores[:, 0] - predictions.scores
    sure = [row + 1 for row in (leads >= threshold).nonzero()[0].tolist()]
    best = [candidate for word in sure for candidate in islice(candidates(word), 1)]
    for candidate in sorted(best, reverse=True):
        if candidate.word in chosen or accept_if_valid(candidate):
            continue
        partners = [each for word in _in_the_way(heads, candidate) for each in candidates(word)]
        for partner in sorted(partners, reverse=True)[:_MOST_PARTNERS]:
            if candidate.lead + partner.lead < 2 * threshold or accept_if_valid(candidate, partner):
                break
    return dict(sorted(chosen.items()))


def _in_the_way(heads: Sequence[int], candidate: _Candidate) -> list[int]:
    """Return the roots if the revision adds one, and otherwise the other words on its cycle."""
    _, word, revision = candidate
    if revision.head == 0:
        return [root for root, head in enumerate(heads, 1) if head == 0]
    return [revision.head, *takewhile(word.__ne__, ancestors(heads, revision.head))]
