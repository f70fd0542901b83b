"""Evidence from plain counts: a label that is rare in its place, on a word that is common."""

from collections.abc import Hashable, Iterable, Iterator, Sequence

import numpy as np

from treeproof.audit.context import AuditContext, Floats
from treeproof.audit.counting import frequencies
from treeproof.audit.detectors.detector import Detector, Evidence

# These weights are in nats of surprisal. docs/audit.md says how they were chosen.
_COMMON_WORD, _RARE_UNDER_HEAD, _RARE_BETWEEN_TAGS = 0.3, 0.6, 0.3


class Rarity(Detector):
    def detect(self, context: AuditContext) -> Iterator[Evidence]:
        if "arc" not in context.settings.audited:
            return
        trees, labels = context.trees, context.labels
        head_labels = [
            head and labels[start + head - 1]
            for start, tree in zip(context.starts, trees, strict=False)
            for head in tree.heads
        ]
        arcs = [arc for tree in trees for arc in _arcs(tree.tags(context.pos), tree.heads)]
        # The model should know a common word well, so its surprise at one counts for more.
        yield Evidence(surprisal=_COMMON_WORD * np.log(frequencies(context.forms)))
        yield Evidence(surprisal=_RARE_UNDER_HEAD * _surprisal(head_labels, given=labels))
        yield Evidence(surprisal=_RARE_BETWEEN_TAGS * _surprisal(labels, given=arcs))


def _arcs(tags: Sequence[str], heads: Sequence[int]) -> Iterable[Hashable]:
    """Describe each word's arc by its own tag, its head's tag, and the side that the head is on."""
    return ((tags[n], head and tags[head - 1], head > n) for n, head in enumerate(heads))


def _surprisal(values: Sequence[Hashable], given: Sequence[Hashable]) -> Floats:
    """Return -log P(value | given) for each word, by relative frequency."""
    return np.log(frequencies(given) / frequencies(zip(given, values, strict=True)))
