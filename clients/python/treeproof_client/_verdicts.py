"""What the plug-ins say of a word. A head is a spaCy `Token`, or the id of a Stanza word."""

from dataclasses import dataclass
from typing import Generic, TypeVar

Head = TypeVar("Head")


@dataclass(frozen=True, slots=True, kw_only=True)
class Arc(Generic[Head]):
    """A head and a label. `score` is None for the arc that a repair has replaced."""

    head: Head
    deprel: str
    score: float | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Verdict(Generic[Head]):
    """The results for a word's arc as it is now, which is after any repair."""

    score: float
    error_probability: float | None
    flagged: bool
    revision: Arc[Head] | None
    likelier_tag: str | None
    reason: str | None
    repaired_from: Arc[Head] | None
