"""The detectors that an audit runs."""

from pkgutil import resolve_name

from treeproof.audit.detectors.detector import Detector

# They run in this order. Their reasons and corrections come in this order too, except that those
# of a broken rule come first.
DETECTORS: tuple[Detector, ...] = (
    resolve_name("treeproof.audit.detectors.model:CrossValidatedModel")(),
    resolve_name("treeproof.audit.detectors.columns:OtherColumns")(),
    resolve_name("treeproof.audit.detectors.rarity:Rarity")(),
    resolve_name("treeproof.audit.detectors.contradictions:Contradictions")(),
    resolve_name("treeproof.audit.detectors.punctuation:Punctuation")(),
    resolve_name("treeproof.audit.detectors.rule_violations:RuleViolations")(),
)
