"""A proofreader for syntax trees.

The names in `__all__` are the Python API. Every module below this one is private.
"""

from typing import TYPE_CHECKING

from treeproof.errors import InputError, Remark
from treeproof.version import __version__ as __version__

if TYPE_CHECKING:
    from treeproof.api.diagrams import Diagram, Diagrams, Placement, diagram
    from treeproof.api.grammar import (
        CellCorrection,
        Example,
        Grammar,
        Parsed,
        Repaired,
        Report,
        Revision,
        ScoredSentence,
        ScoredWord,
        SuspectCell,
        build_grammar,
        load_grammar,
    )

__all__ = [
    "CellCorrection",
    "Diagram",
    "Diagrams",
    "Example",
    "Grammar",
    "InputError",
    "Parsed",
    "Placement",
    "Remark",
    "Repaired",
    "Report",
    "Revision",
    "ScoredSentence",
    "ScoredWord",
    "SuspectCell",
    "build_grammar",
    "diagram",
    "load_grammar",
]


def __getattr__(name: str) -> object:
    # On first use, so that commands which only talk to a server never load numba.
    if name in ("Diagram", "Diagrams", "Placement", "diagram"):
        from treeproof.api import diagrams

        return getattr(diagrams, name)
    if name in __all__:
        from treeproof.api import grammar

        return getattr(grammar, name)
    raise AttributeError(f"module 'treeproof' has no attribute {name!r}")
