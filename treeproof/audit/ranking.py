"""Combining all the evidence into one score for each word in each column, and ranking them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import merge
from operator import itemgetter

import numpy as np

from treeproof.audit.context import AuditContext, Floats, Word
from treeproof.audit.detectors.detector import Clue, Evidence
from treeproof.trees.corrections import THRESHOLD

# These convert nats of surprisal to log-odds. docs/audit.md says how they were chosen.
_SLOPE, _INTERCEPT = 0.28, -2.7
# The score of a certain error is multiplied by this. It still says which is the plainest to mend.
_CERTAIN = 0.1


def rank(context: AuditContext, evidence: Sequence[Evidence]) -> Iterator[tuple[Word, float]]:
    """Yield the words with their scores, the most suspect first.

    Every word is ranked for its arc. For another column, only a word that has a clue is.
    """
    clues: defaultdict[Word, list[Clue]] = defaultdict(list)
    for clue in (clue for each in evidence for clue in each.clues):
        clues[clue.word].append(clue)
    has_arcs = "arc" in context.settings.audited
    cells = [(w, _score(0.0, own)) for w, own in clues.items() if w.column != "arc" or not has_arcs]
    arcs = _arcs(context, evidence, clues) if has_arcs else ()
    for word, score in merge(arcs, sorted(cells, key=itemgetter(1, 0)), key=itemgetter(1)):
        if not context.distinct.is_intended(word.sentence, word.id):
            yield word, score


def _arcs(
    context: AuditContext, evidence: Sequence[Evidence], clues: dict[Word, list[Clue]]
) -> Iterator[tuple[Word, float]]:
    surprisal = sum((each.surprisal for each in evidence), np.zeros(context.starts[-1]))
    log_odds = np.asarray(
        sum((each.log_odds for each in evidence), _INTERCEPT + _SLOPE * surprisal)
    )
    scores: Floats = (1 / (1 + np.exp(log_odds))).round(6)
    for word, own in clues.items():
        if word.column == "arc":
            scores[context.row_of(word)] = _score(log_odds[context.row_of(word)], own)
    tie_breakers = [each.tie_breaker for each in evidence if each.tie_breaker is not None]
    rows = np.lexsort((*reversed(tie_breakers), scores))
    sentences = np.searchsorted(context.starts, rows, "right") - 1
    for row, sentence in zip(rows.tolist(), sentences.tolist(), strict=True):
        yield Word(sentence, row - context.starts[sentence] + 1), float(scores[row])


def _score(log_odds: float, clues: Sequence[Clue]) -> float:
    """A score is roughly the chance that a maintainer would leave the cell alone."""
    score = float(1 / (1 + np.exp(log_odds + sum(clue.log_odds for clue in clues))))
    if any(clue.is_decisive for clue in clues):
        score = min(score, THRESHOLD)
    return round(score * _CERTAIN if any(clue.is_certain for clue in clues) else score, 6)
