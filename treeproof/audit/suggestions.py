"""Choosing what to suggest for a suspect, among the corrections that the detectors propose."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from treeproof.audit.causes import Cause
from treeproof.audit.context import AuditContext, Word
from treeproof.audit.detectors.detector import Evidence
from treeproof.formats.conll.corrections import obstacle
from treeproof.trees.corrections import Correction


class Suggestion(NamedTuple):
    # That of the finding's own column comes first. There are none if nothing can be suggested.
    corrections: Sequence[Correction] = ()
    given_score: float | None = None
    # Why the best proposal is not made.
    withheld: str | None = None


class Suggester:
    """Its suggestions answer their findings and leave a valid tree, each alone and all together.

    Of two suggestions that conflict, the earlier is kept. So ask for the most suspect word first.
    """

    def __init__(self, context: AuditContext, evidence: Sequence[Evidence]) -> None:
        self._context, self._evidence = context, evidence
        self._suggested: defaultdict[int, list[Correction]] = defaultdict(list)

    def evidence_on(self, word: Word) -> list[Evidence]:
        """A broken rule is the plainest reason, and its own correction is the surest."""
        return sorted(self._evidence, key=lambda each: not _names_a_rule(each, word))

    def first_proposal(self, word: Word) -> Correction | None:
        sentence = self._context.distinct.copies[word.sentence][0].sentence
        possible = (each for _, each in self._proposals(word) if not obstacle(sentence, [each]))
        return next((each for each in possible if self._answers(word, [each])), None)

    def suggest(self, cause: Cause) -> Suggestion:
        word, withheld = cause.word, None
        for evidence, proposal in self._proposals(word):
            is_tried = proposal in cause.corrections[:1] and len(cause.corrections) > 1
            for corrections in [cause.corrections] * is_tried + [[proposal]]:
                if not (fault := self._fault(word, corrections)):
                    self._suggested[word.sentence] += corrections
                    return Suggestion(corrections, evidence.given_score(word, proposal))
                withheld = withheld or f"A suggestion is withheld: it would {fault}."
        return Suggestion(withheld=withheld)

    def _proposals(self, word: Word) -> Iterator[tuple[Evidence, Correction]]:
        evidence = self.evidence_on(word)
        breaks_a_rule = _names_a_rule(evidence[0], word)
        return ((each, c) for each in evidence for c in each.propose(word, breaks_a_rule))

    def _answers(self, word: Word, corrections: Sequence[Correction]) -> bool:
        return all(each.is_answered(word, corrections) for each in self._evidence)

    def _fault(self, word: Word, corrections: Sequence[Correction]) -> str | None:
        sentence = self._context.distinct.copies[word.sentence][0].sentence
        earlier, validator = self._suggested[word.sentence], self._context.validator
        if fault := obstacle(sentence, corrections, validator):
            return fault
        if not self._answers(word, corrections):
            return "leave the rule broken"
        if {(c.word, c.column) for c in earlier} & {(c.word, c.column) for c in corrections}:
            return "change the same cell as another finding"
        if earlier and (fault := obstacle(sentence, [*earlier, *corrections], validator)):
            return f"{fault}, together with another in this sentence"
        return None


def _names_a_rule(evidence: Evidence, word: Word) -> bool:
    return any(clue.rule for clue in evidence.clues_about(word))
