"""Making a finding of a suspect word, with its suggestion, its reasons and its kind."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from treeproof.audit.context import AuditContext, Word
from treeproof.audit.detectors.detector import Evidence
from treeproof.audit.findings import Copy, Finding, Kind, checksum, digest, finding_id
from treeproof.formats.conll.corrections import obstacle
from treeproof.trees.corrections import Correction, Revision
from treeproof.trees.tree import Tree

_NO_REASON = "The attachment is unusual for this treebank."


class FindingBuilder:
    """Builds findings whose suggestions leave a valid tree, each alone and all together.

    Of two suggestions that conflict, the earlier is kept. So build the most suspect word first.
    """

    def __init__(self, context: AuditContext, evidence: Sequence[Evidence]) -> None:
        self._context, self._evidence = context, evidence
        self._suggested: defaultdict[int, list[Correction]] = defaultdict(list)
        # The kinds of the findings so far, by id. They do not list their findings yet.
        self.kinds: dict[str, Kind] = {}

    def build(self, word: Word, score: float) -> Finding:
        (file, sentence), *copies = self._context.distinct.copies[word.sentence]
        # A broken rule is the plainest reason, and its own correction is the surest.
        evidence = sorted(self._evidence, key=lambda each: not _names_a_rule(each, word))
        breaks_a_rule = _names_a_rule(evidence[0], word)
        proposals = (c for each in evidence for c in each.propose(word, breaks_a_rule))
        correction, withheld = self._first_valid(word, proposals)
        revision = Revision.of(correction) if correction else None

        clues = [clue for each in evidence for clue in each.explain(word, correction)]
        reasons = _distinct(clue.reason for clue in clues) or [_NO_REASON]
        rules = _distinct(clue.rule for clue in clues)
        pos = self._context.pos
        return Finding(
            id=finding_id(sentence, word.id),
            file=file,
            line=sentence.line_of(word.id),
            sent_id=sentence.sent_id,
            word=word.id,
            form=sentence.forms[word.id - 1],
            head=sentence.heads[word.id - 1],
            deprel=sentence.deprels[word.id - 1],
            score=score,
            revision=revision,
            reasons=[*reasons, withheld] if withheld else reasons,
            consistency_groups=_distinct(clue.group for clue in clues),
            kind=self._kind_id(_describe_kind(sentence, pos, word.id, revision, rules)),
            tag=sentence.tags(pos)[word.id - 1],
            checksum=checksum(sentence),
            forms=list(sentence.forms),
            rules=tuple(rules),
            likelier_tag=next((clue.likelier_tag for clue in clues if clue.likelier_tag), None),
            examples=tuple(example for clue in clues for example in clue.examples),
            copies=tuple(Copy(f, s.line_of(word.id), s.sent_id, checksum(s)) for f, s in copies),
        )

    def _first_valid(
        self, word: Word, proposals: Iterable[Correction]
    ) -> tuple[Correction | None, str | None]:
        """Return the first proposal that can be applied, or else why the best one cannot."""
        sentence = self._context.distinct.copies[word.sentence][0].sentence
        earlier, rules = self._suggested[word.sentence], self._context.rules
        withheld = None
        for proposal in proposals:
            cause = obstacle(sentence, [proposal], rules)
            if not cause and earlier and (cause := obstacle(sentence, [*earlier, proposal], rules)):
                cause += ", together with another in this sentence"
            if not cause:
                earlier.append(proposal)
                return proposal, None
            withheld = withheld or f"A suggestion is withheld: it would {cause}."
        return None, withheld

    def _kind_id(self, description: str) -> str:
        id = "k-" + digest(description, 8)
        self.kinds.setdefault(id, Kind(id, description, []))
        return id


def _names_a_rule(evidence: Evidence, word: Word) -> bool:
    return any(clue.rule for clue in evidence.clues_about(word))


def _distinct(texts: Iterable[str | None]) -> list[str]:
    return [*dict.fromkeys(filter(None, texts))]


def _describe_kind(
    tree: Tree, pos: str, word: int, revision: Revision | None, rules: Sequence[str]
) -> str:
    """The id of a kind is a hash of this text, and users keep those ids. Do not reword it."""
    tags, head, deprel = tree.tags(pos), tree.heads[word - 1], tree.deprels[word - 1]

    def arc(head: int, deprel: str) -> str:
        side = "left" if head < word else "right"
        return (
            f"{deprel} of {tags[head - 1]} on its {side}" if head else f"{deprel} of the sentence"
        )

    given = f"{rules[0]}: {deprel}" if rules else f"{tags[word - 1]} as {arc(head, deprel)}"
    if not revision:
        return f"{given}, with no suggestion"
    if revision.head == head:
        return f"{given}, to become {revision.deprel}"
    return f"{given}, to move and be {arc(revision.head, revision.deprel)}"
