"""From a suspect word to a finding: its suggestion, its reasons and its kind."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from treeproof.audit.contradictions import Contradiction, Contradictions
from treeproof.audit.findings import Copy, Finding, Kind, checksum, digest, finding_id
from treeproof.audit.predictions import Judging
from treeproof.audit.sentences import DistinctSentences
from treeproof.audit.ud_rules import UdRules, Violation
from treeproof.formats.conll.corrections import obstacle
from treeproof.grammar.results import WordResult
from treeproof.trees.corrections import Correction, Revision
from treeproof.trees.tree import Tree

# A less likely analysis is no advice, even where the given one is less likely still.
_LEAST_CHANCE = 0.1
_MOST_CONTRADICTIONS = 2


class Describer:
    """Ask for the most suspect first. Its suggestions are valid alone, and all together."""

    def __init__(
        self,
        audited: DistinctSentences,
        pos: str,
        judging: Judging,
        contradictions: Contradictions,
        violations: Mapping[tuple[int, int], Sequence[Violation]],
        rules: UdRules | None,
    ) -> None:
        self._audited, self._pos, self._judging, self._rules = audited, pos, judging, rules
        self._contradictions, self._breaches = contradictions, violations
        self._suggested: defaultdict[int, list[Correction]] = defaultdict(list)
        self.kinds: dict[str, Kind] = {}

    def finding(self, index: int, word: int, score: float) -> Finding:
        (file, sentence), *copies = self._audited.copies[index]
        contradictions = self._contradictions.get((index, word), [])
        violations = sorted(self._breaches.get((index, word), ()), key=lambda each: -each.weight)
        result = self._judging.result(index, word)
        withheld = self._suggest(index, result, _candidates(result, contradictions, violations))
        self._judging.explain(index, result)
        reasons = [
            *(violation.reason for violation in violations),
            result.reason,
            *(each.reason for each in contradictions[:_MOST_CONTRADICTIONS]),
        ]
        reasons = [*filter(None, reasons)] or ["The attachment is unusual for this treebank."]
        description = _kind(sentence, self._pos, result, violations)
        kind = "k-" + digest(description, 8)
        self.kinds.setdefault(kind, Kind(kind, description, []))
        return Finding(
            id=finding_id(sentence, word),
            file=file,
            line=sentence.line_of(word),
            sent_id=sentence.sent_id,
            word=word,
            form=result.form,
            head=result.head,
            deprel=result.deprel,
            score=score,
            revision=result.revision,
            reasons=[*dict.fromkeys(filter(None, [*reasons, withheld]))],
            consistency_groups=[*dict.fromkeys(each.group for each in contradictions)],
            kind=kind,
            tag=sentence.tags(self._pos)[word - 1],
            checksum=checksum(sentence),
            forms=list(sentence.forms),
            rules=tuple(dict.fromkeys(violation.rule for violation in violations)),
            likelier_tag=result.likelier_tag,
            examples=tuple(result.examples or ()),
            copies=tuple(Copy(f, s.line_of(word), s.sent_id, checksum(s)) for f, s in copies),
        )

    def _suggest(
        self, index: int, result: WordResult, candidates: Iterator[Revision]
    ) -> str | None:
        """Set its revision to the first that can be had. If none can, say why."""
        sentence, earlier = self._audited.copies[index][0].sentence, self._suggested[index]
        withheld = None
        for candidate in candidates:
            arc = [candidate.for_word(result.id)]
            cause = obstacle(sentence, arc, self._rules)
            if not cause and earlier and (cause := obstacle(sentence, earlier + arc, self._rules)):
                cause += ", together with another in this sentence"
            if not cause:
                earlier += arc
                result.revision = candidate
                result.flagged = candidate.score > result.score
                return None
            withheld = withheld or f"A suggestion is withheld: it would {cause}."
        return withheld


def _candidates(
    result: WordResult, contradictions: Sequence[Contradiction], violations: Sequence[Violation]
) -> Iterator[Revision]:
    least = _LEAST_CHANCE if violations else max(_LEAST_CHANCE, result.score)
    yield from (each for each in result.alternatives or () if each.score >= least)
    yield from (each.revision for each in contradictions if each.revision)


def _kind(tree: Tree, pos: str, result: WordResult, violations: Sequence[Violation]) -> str:
    tags = tree.tags(pos)

    def arc(head: int, deprel: str) -> str:
        side = "left" if head < result.id else "right"
        return (
            f"{deprel} of {tags[head - 1]} on its {side}" if head else f"{deprel} of the sentence"
        )

    given = f"{tags[result.id - 1]} as {arc(result.head, result.deprel)}"
    if violations:
        given = f"{violations[0].rule}: {result.deprel}"
    if not (revision := result.revision):
        return f"{given}, with no suggestion"
    if revision.head == result.head:
        return f"{given}, to become {revision.deprel}"
    return f"{given}, to move and be {arc(revision.head, revision.deprel)}"
