"""Evidence from the UD validator and Udapi: a word that breaks a rule is always a finding."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from treeproof.audit.context import AuditContext, Word
from treeproof.audit.detectors.detector import Change, Clue, Detector, Effect, Evidence
from treeproof.audit.rules.chosen import ChosenRules
from treeproof.audit.rules.respelling import Respeller
from treeproof.audit.rules.violation import INVALID_VALUE, Violation
from treeproof.errors import Remark
from treeproof.formats.conll.sentence import Sentence
from treeproof.trees.corrections import Correction


class RuleViolations(Detector):
    def detect(self, context: AuditContext) -> Iterator[Evidence]:
        if not context.rules:
            return
        settings, sentences = context.settings, context.distinct.sentences
        of_words: defaultdict[Word, list[Violation]] = defaultdict(list)
        of_sentences: defaultdict[str, list[Remark]] = defaultdict(list)
        for index, violation in context.rules.violations(sentences):
            file, sentence = context.distinct.copies[index][0]
            if not 0 < violation.word <= len(sentence):
                of_sentences[violation.rule].append(
                    Remark(violation.reason, sentence.line, file, code="rule_violation")
                )
            elif not settings.columns or violation.column in settings.audited or violation.is_own:
                of_words[Word(index, violation.word, violation.column)].append(violation)
            elif violation.is_error:
                note = f"{violation.reason} For a finding, add {violation.column} to the columns."
                of_sentences[violation.rule].append(
                    Remark(note, sentence.line_of(violation.word), file, code="rule_violation")
                )

        clues: list[Clue] = []
        respeller = Respeller(sentences, context.validator)
        for word, violations in of_words.items():
            violations.sort(key=lambda each: -each.weight)
            first, *others = (
                Clue(word, each.reason, is_decisive=True, rule=each.rule, is_certain=each.is_error)
                for each in violations
            )
            clues += [first._replace(log_odds=violations[0].weight), *others]
            if violations[0].weight == INVALID_VALUE:
                clues += (
                    Clue(word, None, correction=each, given_score=0.0)
                    for each in respeller.corrections(sentences[word.sentence], *word[1:])
                )
        warnings = [*map(_first_with_count, of_sentences.values())]
        yield _RuleEvidence(
            clues=clues, warnings=warnings, rules=context.rules, sentences=sentences
        )


@dataclass(kw_only=True)
class _RuleEvidence(Evidence):
    rules: ChosenRules
    sentences: Sequence[Sentence]

    def is_answered(self, word: Word, corrections: Sequence[Correction]) -> bool:
        if not (own := self._broken_by(word)):
            return True
        sentence = self.sentences[word.sentence]
        # A rule that compares sentences does not show in one, so nothing is known to mend it.
        return own <= self.rules.broken(sentence) - self.rules.broken(sentence, corrections)

    def reconsider(self, changes: Sequence[Change]) -> Sequence[Effect]:
        words = defaultdict(set)
        for clue in self.clues:
            words[clue.word.sentence].add(clue.word)
        return [
            Effect([w for w in words[word.sentence] - {word} if self.is_answered(w, [correction])])
            for word, correction in changes
        ]

    def _broken_by(self, word: Word) -> set[tuple[int, str]]:
        return {(word.id, clue.rule) for clue in self.clues_about(word) if clue.rule}


def _first_with_count(remarks: Sequence[Remark]) -> Remark:
    first, *rest = remarks
    more = f" ({len(rest):,} more like it.)" if rest else ""
    return Remark(first.message + more, first.line, first.file, code="rule_violation")
