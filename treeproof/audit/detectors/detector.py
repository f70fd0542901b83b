"""What a source of evidence must provide. docs/architecture.md shows how to add one."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

from treeproof.audit.context import AuditContext, Floats, Word
from treeproof.consistency.groups import Group
from treeproof.errors import Remark
from treeproof.grammar.results import Example, LikelierTag
from treeproof.trees.corrections import Correction


class Clue(NamedTuple):
    """One thing that speaks against one word."""

    word: Word
    # A whole sentence for the user, with a fact that a linguist can check.
    reason: str | None
    # Whether this clue alone makes the word a finding, whatever the other evidence says.
    is_decisive: bool = False
    # What the word should have.
    correction: Correction | None = None
    # The name of the rule that the word breaks, or the id of the group that contradicts it.
    rule: str | None = None
    group: str | None = None
    likelier_tag: LikelierTag | None = None
    examples: Sequence[Example] = ()
    # What this clue adds to the log-odds that the word is wrong.
    log_odds: float = 0.0
    # Whether the word is sure to be wrong, which puts it at the top.
    is_certain: bool = False
    # How well the word is supported as it is, on the scale of the correction's score.
    given_score: float | None = None


class Change(NamedTuple):
    """A correction that is tried out, to see what else it would mend or call for."""

    word: Word
    correction: Correction


class Effect(NamedTuple):
    """What one change does to one detector's evidence about its sentence."""

    # The words that it no longer speaks against.
    cleared: Collection[Word] = ()
    # What the changed word now needs in its other columns.
    follows: Sequence[Correction] = ()
    # The words that it still speaks against although it has no clues about them.
    upheld: Collection[Word] = ()


@dataclass(kw_only=True)
class Evidence:
    """What a detector has found. Each array is about the arcs, and has a row for every word.

    Where clues would be costly to make for all words, a subclass overrides `propose` and `explain`.
    Those two are called only for the words that become findings.
    """

    # Of several clues about one word, the strongest comes first.
    clues: Sequence[Clue] = ()
    # This is added to the log-odds that a word is wrong.
    log_odds: Floats | float = 0.0
    # This counts in the same way, for evidence that was weighed against the model's surprisal.
    # It is in nats, which the ranking converts to log-odds.
    surprisal: Floats | float = 0.0
    # Of two words with the same score, the one with the lower value here is listed first.
    tie_breaker: Floats | None = None
    # The groups that the clues name.
    groups: Sequence[Group] = ()
    warnings: Sequence[Remark] = ()

    def clues_about(self, word: Word) -> Sequence[Clue]:
        return self._clues_by_word.get(word, ())

    def propose(self, word: Word, breaks_a_rule: bool) -> Sequence[Correction]:
        """Return the corrections that are worth suggesting, the best first."""
        return [clue.correction for clue in self.clues_about(word) if clue.correction]

    def explain(self, word: Word, correction: Correction | None) -> Sequence[Clue]:
        """Return the clues to show for a finding, once its correction has been chosen."""
        return self.clues_about(word)

    def given_score(self, word: Word, correction: Correction) -> float | None:
        """Return the score to show beside that of a correction that was proposed here."""
        clues = self.clues_about(word)
        return next((clue.given_score for clue in clues if clue.correction == correction), None)

    def is_answered(self, word: Word, corrections: Sequence[Correction]) -> bool:
        """Tell whether these corrections would answer what this evidence holds against the word."""
        return True

    def reconsider(self, changes: Sequence[Change]) -> Sequence[Effect]:
        """Try each change by itself. Evidence that cannot do that stands as it is."""
        return [Effect()] * len(changes)

    @cached_property
    def _clues_by_word(self) -> dict[Word, list[Clue]]:
        by_word = defaultdict(list)
        for clue in self.clues:
            by_word[clue.word].append(clue)
        return by_word


class Detector(Protocol):
    """A source of evidence. It keeps no state, since one instance serves every audit."""

    @abstractmethod
    def detect(self, context: AuditContext) -> Iterator[Evidence]:
        """Yield the evidence in one or more parts, or nothing if the settings do not ask for it."""
