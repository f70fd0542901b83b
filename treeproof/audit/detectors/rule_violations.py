"""Evidence from the UD validator and Udapi: a word that breaks a rule is always a finding."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from treeproof.audit.context import AuditContext, Word
from treeproof.audit.detectors.detector import Clue, Detector, Evidence
from treeproof.errors import Remark


class RuleViolations(Detector):
    def detect(self, context: AuditContext) -> Iterator[Evidence]:
        if not context.rules:
            return
        of_words = []
        of_sentences: defaultdict[str, list[Remark]] = defaultdict(list)
        for index, violation in context.rules.violations(context.distinct.sentences):
            file, sentence = context.distinct.copies[index][0]
            if 0 < violation.word <= len(sentence):
                of_words.append((Word(index, violation.word), violation))
            else:
                of_sentences[violation.rule].append(Remark(violation.reason, sentence.line, file))

        clues: list[Clue] = []
        heaviest: dict[Word, float] = {}
        for word, violation in sorted(of_words, key=lambda each: -each[1].weight):
            clues.append(Clue(word, violation.reason, is_decisive=True, rule=violation.rule))
            heaviest.setdefault(word, violation.weight)
        warnings = [*map(_first_with_count, of_sentences.values())]
        yield Evidence(clues=clues, log_odds=context.array_of(heaviest), warnings=warnings)


def _first_with_count(remarks: Sequence[Remark]) -> Remark:
    first, *rest = remarks
    more = f" ({len(rest):,} more like it.)" if rest else ""
    return Remark(first.message + more, first.line, first.file)
