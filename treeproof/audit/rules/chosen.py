"""All the rules that one audit runs, without those that are muted."""

from collections.abc import Collection, Iterator, Sequence

from treeproof.audit.rules.violation import Rules, Violation
from treeproof.formats.conll.corrections import as_corrected_conllu
from treeproof.formats.conll.sentence import Sentence
from treeproof.trees.corrections import Correction


class ChosenRules:
    def __init__(self, sets: Sequence[Rules], muted: Collection[str]) -> None:
        self._sets, self._muted = sets, muted

    @classmethod
    def of(
        cls, validator: Rules | None, blocks: Sequence[Rules], muted: Collection[str]
    ) -> "ChosenRules | None":
        sets = [validator, *blocks] if validator else blocks
        return cls(sets, muted) if sets else None

    def violations(self, sentences: Sequence[Sentence]) -> Iterator[tuple[int, Violation]]:
        for rules in self._sets:
            yield from (
                each for each in rules.violations(sentences) if each[1].rule not in self._muted
            )

    def sees_all_of(self, sentence: Sentence) -> bool:
        return not any(
            v.hides_others for each in self._sets for _, v in each.violations([sentence])
        )

    def broken(
        self, sentence: Sentence, corrections: Collection[Correction] = ()
    ) -> set[tuple[int, str]]:
        """Return each word with each rule that it breaks, once these corrections are made."""
        found = self.violations([as_corrected_conllu(sentence, corrections)])
        return {(violation.word, violation.rule) for _, violation in found}
