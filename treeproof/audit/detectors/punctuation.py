"""Evidence that moves punctuation down the ranking.

Most guidelines say little about where it attaches, and a long list of commas would hide the rest.
"""

from collections.abc import Iterator

import numpy as np

from treeproof.audit.context import AuditContext
from treeproof.audit.detectors.detector import Detector, Evidence
from treeproof.trees.tree import is_punctuation

_LOG_ODDS = -1.5


class Punctuation(Detector):
    def detect(self, context: AuditContext) -> Iterator[Evidence]:
        yield Evidence(log_odds=_LOG_ODDS * np.array([*map(is_punctuation, context.forms)]))
