"""The detectors that an audit runs."""

from treeproof.audit.detectors.contradictions import Contradictions
from treeproof.audit.detectors.detector import Detector
from treeproof.audit.detectors.model import CrossValidatedModel
from treeproof.audit.detectors.punctuation import Punctuation
from treeproof.audit.detectors.rarity import Rarity
from treeproof.audit.detectors.rule_violations import RuleViolations

# They run in this order. Their reasons and corrections come in this order too, except that those
# of a broken rule come first.
DETECTORS: tuple[Detector, ...] = (
    CrossValidatedModel(),
    Rarity(),
    Contradictions(),
    Punctuation(),
    RuleViolations(),
)
