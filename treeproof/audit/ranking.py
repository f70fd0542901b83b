"""Combining all the evidence into one score for each word, and choosing the words to report."""

from collections.abc import Iterator, Sequence

import numpy as np

from treeproof.audit.context import AuditContext, Floats, Word
from treeproof.audit.detectors.detector import Evidence

# A word with this score or less is a finding. A decisive clue lowers a higher score to this.
THRESHOLD = 0.7
# These convert nats of surprisal to log-odds. docs/audit.md says how they were chosen.
_SLOPE, _INTERCEPT = 0.28, -2.7


def rank(context: AuditContext, evidence: Sequence[Evidence]) -> Iterator[tuple[Word, float]]:
    """Yield each word to report with its score, the most suspect first."""
    scores, top = _scores(context, evidence), context.settings.top
    tie_breakers = [each.tie_breaker for each in evidence if each.tie_breaker is not None]
    rows = np.lexsort((*reversed(tie_breakers), scores))
    sentences = np.searchsorted(context.starts, rows, "right") - 1
    found = 0
    for row, sentence in zip(rows.tolist(), sentences.tolist(), strict=True):
        if found == top or (top is None and scores[row] > THRESHOLD):
            return
        word = Word(sentence, row - context.starts[sentence] + 1)
        if not context.distinct.is_intended(*word):
            found += 1
            yield word, float(scores[row])


def _scores(context: AuditContext, evidence: Sequence[Evidence]) -> Floats:
    """A score is the chance that a maintainer would leave the word alone. It is not calibrated."""
    surprisal = sum((each.surprisal for each in evidence), np.zeros(context.starts[-1]))
    log_odds = sum((each.log_odds for each in evidence), _INTERCEPT + _SLOPE * surprisal)
    scores: Floats = 1 / (1 + np.exp(log_odds))
    decided = [context.row_of(c.word) for each in evidence for c in each.clues if c.is_decisive]
    scores[decided] = np.minimum(scores[decided], THRESHOLD)
    return scores.round(6)
