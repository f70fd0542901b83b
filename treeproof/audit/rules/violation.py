"""A broken rule, and what any set of rules must provide."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from treeproof.formats.conll.sentence import Sentence
from treeproof.trees.corrections import AuditedColumn

# What a violation adds to the log-odds that its cell is wrong. A clash counts for less than an
# impossible arc. Where a tag and a label clash, the tag is wrong as often as the label. Where a
# head has two subjects, the head is blamed although one of the subjects is wrong.
INVALID_VALUE, IMPOSSIBLE_ARC, CLASH, OTHER = 12.0, 4.0, 1.5, 0.7


class Violation(NamedTuple):
    # The word's id, or 0 for the sentence as a whole.
    word: int
    rule: str
    reason: str
    weight: float = OTHER
    column: AuditedColumn = "arc"
    # Whether the file is invalid as it stands. Other violations are only warnings.
    is_error: bool = False
    # After an error in the form of a cell, the UD validator skips its other checks of the sentence.
    hides_others: bool = False
    # Whether the rule is the treebank's own. Such a rule does not say which column it is about.
    is_own: bool = False


class Rules(Protocol):
    def violations(self, sentences: Sequence[Sentence]) -> Iterator[tuple[int, Violation]]:
        """Yield each violation with the index of its sentence."""
