"""A proofreader for syntax trees.

The names in `__all__` are the Python API. Every module below this one is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from treeproof.errors import InputError, Remark
from treeproof.version import __version__ as __version__

if TYPE_CHECKING:
    from treeproof.api.audits import Applied, Audit, Finding, apply_findings, audit_treebank
    from treeproof.api.comparisons import Comparison, Difference, DifferingWord, compare_parses
    from treeproof.api.consistency import (
        Group,
        Inconsistencies,
        Instance,
        Nucleus,
        Variant,
        find_inconsistencies,
    )
    from treeproof.api.diagrams import Diagram, Diagrams, Placement, diagram
    from treeproof.api.evaluation import Evaluation, MethodFigures, Profile
    from treeproof.api.grammar import Grammar, build_grammar, load_grammar
    from treeproof.api.projection import project_trees
    from treeproof.api.scores import (
        CellCorrection,
        Example,
        Report,
        Revision,
        ScoredSentence,
        ScoredWord,
        SuspectCell,
    )
    from treeproof.api.texts import Filtered, Marked, Parsed, Projected, Repaired

__all__ = [
    "Applied",
    "Audit",
    "CellCorrection",
    "Comparison",
    "Diagram",
    "Diagrams",
    "Difference",
    "DifferingWord",
    "Evaluation",
    "Example",
    "Filtered",
    "Finding",
    "Grammar",
    "Group",
    "Inconsistencies",
    "InputError",
    "Instance",
    "Marked",
    "MethodFigures",
    "Nucleus",
    "Parsed",
    "Placement",
    "Profile",
    "Projected",
    "Remark",
    "Repaired",
    "Report",
    "Revision",
    "ScoredSentence",
    "ScoredWord",
    "SuspectCell",
    "Variant",
    "apply_findings",
    "audit_treebank",
    "build_grammar",
    "compare_parses",
    "diagram",
    "find_inconsistencies",
    "load_grammar",
    "project_trees",
]
# The modules of `treeproof.api` that define those names. The quickest to import come first.
_MODULES = "texts diagrams comparisons scores evaluation grammar consistency audits projection"


def __getattr__(name: str) -> object:
    # On first use, so that commands which only talk to a server never load numba.
    for module in _MODULES.split() if name in __all__ else ():
        found = getattr(import_module(f"treeproof.api.{module}"), name, None)
        if getattr(found, "__module__", None) == f"treeproof.api.{module}":
            return found
    raise AttributeError(f"module 'treeproof' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
