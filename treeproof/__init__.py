"""A proofreader for syntax trees.

The names in `__all__` are the Python API. Every module below this one is private.
"""

from typing import TYPE_CHECKING

from treeproof.errors import InputError, Remark

if TYPE_CHECKING:
    from treeproof.api import (
        Example,
        Grammar,
        Repaired,
        Report,
        Revision,
        ScoredSentence,
        ScoredWord,
        build_grammar,
        load_grammar,
    )

__version__ = "0.1.0"
__all__ = [
    "Example",
    "Grammar",
    "InputError",
    "Remark",
    "Repaired",
    "Report",
    "Revision",
    "ScoredSentence",
    "ScoredWord",
    "build_grammar",
    "load_grammar",
]


def __getattr__(name: str) -> object:
    # On first use, so that commands which only talk to a server never load numba.
    if name in __all__:
        from treeproof import api

        return getattr(api, name)
    raise AttributeError(f"module 'treeproof' has no attribute {name!r}")
