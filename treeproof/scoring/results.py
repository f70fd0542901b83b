"""Scores in the shape of the JSON that users get, and what any source of scores provides."""

from collections.abc import Sequence
from typing import Protocol, TypedDict

from treeproof.errors import Remark
from treeproof.formats.sentence import Sentence
from treeproof.scoring.scheme import Scheme


class RevisionResult(TypedDict):
    head: int
    deprel: str
    score: float


class WordResult(TypedDict):
    id: int
    form: str
    head: int
    deprel: str
    score: float
    error_probability: float | None
    flagged: bool
    revision: RevisionResult | None
    consistency_groups: Sequence[str]


class SentenceResult(TypedDict):
    sent_id: str | None
    line: int
    score: float
    words: list[WordResult]


class Scorer(Protocol):
    """A grammar version and a method, in this process or behind a server."""

    name: str
    version: str
    signature: str
    scheme: Scheme
    warnings: list[Remark]

    def score(self, sentences: Sequence[Sentence]) -> list[SentenceResult]: ...
