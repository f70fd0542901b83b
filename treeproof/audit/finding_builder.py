"""Making a finding of a suspect word, with its suggestion, its reasons and its kind."""

from collections.abc import Iterable

from treeproof.audit.causes import Cause
from treeproof.audit.context import AuditContext
from treeproof.audit.findings import Copy, Finding, Kind, checksum, finding_id
from treeproof.audit.kinds import describe_kind, describe_narrow_kind, kind_id
from treeproof.audit.suggestions import Suggester
from treeproof.grammar.results import CellCorrection
from treeproof.trees.corrections import AuditedColumn, Revision, cells_of
from treeproof.trees.tree import Tree

_NO_REASON = "The attachment is unusual for this treebank."


class FindingBuilder:
    def __init__(self, context: AuditContext, suggester: Suggester) -> None:
        self._context, self._suggester = context, suggester
        # The kinds of the findings so far, by id. They do not list their findings yet.
        self.kinds: dict[str, Kind] = {}

    def build(self, cause: Cause) -> Finding:
        word, pos = cause.word, self._context.pos
        (file, sentence), *copies = self._context.distinct.copies[word.sentence]
        corrections, given_score, withheld = self._suggester.suggest(cause)
        first = corrections[0] if corrections else None
        clues = [c for each in self._suggester.evidence_on(word) for c in each.explain(word, first)]
        reasons = _distinct(clue.reason for clue in clues) or [_NO_REASON]
        rules = _distinct(clue.rule for clue in clues)
        description = describe_kind(
            sentence, word.id, word.column, first, rules, self._context.label_depth
        )
        kind = self.kinds.setdefault(
            kind_id(description), Kind(kind_id(description), description, [])
        )
        is_of_arc = word.column in ("arc", "subtype")
        columns = dict.fromkeys([word.column, *(each.column for each in corrections)])
        given = _cells(sentence, word.id, columns)
        # A copy that leaves the column empty is not to be given one cell of it.
        copies = [each for each in copies if _cells(each.sentence, word.id, columns) == given]
        return Finding(
            id=finding_id(sentence, word.id, word.column, sentence.index),
            file=file,
            line=sentence.line_of(word.id),
            sent_id=sentence.sent_id,
            word=word.id,
            form=sentence.forms[word.id - 1],
            head=sentence.heads[word.id - 1],
            deprel=sentence.deprels[word.id - 1],
            score=cause.score,
            revision=Revision.of(first) if first and is_of_arc else None,
            reasons=[*reasons, withheld] if withheld else reasons,
            consistency_groups=_distinct(clue.group for clue in clues),
            kind=kind.id,
            tag=sentence.tags(pos)[word.id - 1],
            checksum=checksum(sentence),
            forms=list(sentence.forms),
            column=word.column,
            correction=CellCorrection(first.value, first.score or 0.0)
            if first and not is_of_arc
            else None,
            given_score=given_score,
            together=tuple(corrections[1:]),
            given=given,
            explains=tuple(sorted({other.id for other in cause.explained} - {word.id})),
            narrow_kind=kind_id(describe_narrow_kind(sentence, pos, word.id, first, rules))
            if word.column == "arc" or rules
            else None,
            rules=tuple(rules),
            likelier_tag=next((clue.likelier_tag for clue in clues if clue.likelier_tag), None),
            examples=tuple(example for clue in clues for example in clue.examples),
            copies=tuple(Copy(f, s.line_of(word.id), s.sent_id, checksum(s)) for f, s in copies),
        )


def _cells(tree: Tree, word: int, columns: Iterable[AuditedColumn]) -> dict[str, str]:
    others = (each for each in columns if each not in ("arc", "subtype"))
    return {column: cells_of(tree, column)[word - 1] for column in others}


def _distinct(texts: Iterable[str | None]) -> list[str]:
    return [*dict.fromkeys(filter(None, texts))]
