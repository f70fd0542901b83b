"""A client for the treeproof service.

The names in `__all__` are its API, with the plug-ins `.spacy`, `.stanza` and `.udapi`.
"""

from treeproof_client._clients import AsyncClient, Client
from treeproof_client._errors import JobError, NoAnswerError, TreeproofError, TreeproofWarning
from treeproof_client._results import (
    CellCorrection,
    Diagram,
    Diagrams,
    Example,
    Job,
    Marked,
    Parsed,
    Placement,
    Remark,
    Repaired,
    Revision,
    ScoredSentence,
    ScoredWord,
    Scores,
    Suspect,
    SuspectCell,
)
from treeproof_client._verdicts import Arc, Verdict

__version__ = "0.1.0"
__all__ = [
    "Arc",
    "AsyncClient",
    "CellCorrection",
    "Client",
    "Diagram",
    "Diagrams",
    "Example",
    "Job",
    "JobError",
    "Marked",
    "NoAnswerError",
    "Parsed",
    "Placement",
    "Remark",
    "Repaired",
    "Revision",
    "ScoredSentence",
    "ScoredWord",
    "Scores",
    "Suspect",
    "SuspectCell",
    "TreeproofError",
    "TreeproofWarning",
    "Verdict",
]
