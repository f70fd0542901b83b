"""An audit's result, in the shape of the JSON that users get and keep as a baseline."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Sequence

import msgspec
from msgspec.structs import replace

from treeproof.consistency.groups import Group
from treeproof.grammar.results import CellCorrection, Example, LikelierTag
from treeproof.json_objects import Json
from treeproof.results import Result
from treeproof.trees.corrections import AuditedColumn, Correction, Revision, cells_of
from treeproof.trees.tree import Tree, is_masked

# The version of the files of findings, baselines and decisions. It also covers how ids and
# checksums are computed. Format 2 adds the columns other than the arc. A file that needs none of
# that is still written as format 1, so that older programs read it.
FORMAT, ARCS_FORMAT = 2, 1


class Copy(Result):
    """The same word in another copy of its sentence."""

    file: str | None
    line: int
    sent_id: str | None
    checksum: str


class Finding(Result):
    id: str
    file: str | None
    # The line of the word itself, not of the start of its sentence.
    line: int
    sent_id: str | None
    word: int
    form: str
    head: int
    deprel: str
    # From 0 to 1. Higher means better supported.
    score: float
    revision: Revision | None
    reasons: list[str]
    consistency_groups: list[str]
    kind: str
    tag: str
    # The checksum of the sentence. `apply` uses it to see whether the sentence has changed.
    checksum: str
    forms: list[str]
    column: AuditedColumn
    correction: CellCorrection | None
    # The score of the cell as it is, to compare with that of the revision or the correction.
    given_score: float | None = None
    # What the word's other columns need as well, if the suggestion is accepted.
    together: tuple[Correction, ...] = ()
    # The word's present cells in the columns that the finding is about, apart from the arc.
    given: dict[str, str] = msgspec.field(default_factory=dict)
    # The other words that look wrong only because of this one.
    explains: tuple[int, ...] = ()
    # An arc's kind by the tags too. `apply` takes this id as well.
    narrow_kind: str | None = None
    rules: tuple[str, ...] = ()
    likelier_tag: LikelierTag | None = None
    examples: tuple[Example, ...] = ()
    copies: tuple[Copy, ...] = ()

    @property
    def corrections(self) -> list[Correction]:
        """All that accepting the finding would change, with its own column first."""
        if self.revision:
            return [self.revision.for_word(self.word), *self.together]
        if not self.correction or self.column in ("arc", "subtype"):
            return []
        value, score = self.correction.value, self.correction.score
        return [Correction(self.word, self.column, value, score=score), *self.together]

    def describe(self, correction: Correction | None = None) -> str:
        """Put one of the corrections into words, or else what the word has now."""
        if correction and correction.head is None:
            return f"{correction.column.upper()} {correction.value}"
        if not correction and self.column in self.given:
            return f"{self.column.upper()} {self.given[self.column]}"
        head, label = (
            (correction.head, correction.value) if correction else (self.head, self.deprel)
        )
        return f"{label} of {self.forms[head - 1] if head else 'the sentence'} ({head})"


class Kind(Result):
    """Findings that one decision may cover."""

    id: str
    description: str
    findings: list[str]


class Findings(Result, kw_only=True):
    format: int
    summary: dict[str, int]
    findings: list[Finding]
    kinds: list[Kind]
    groups: list[Group]
    problems: list[Json]
    warnings: list[Json]
    # The settings of the audit, and a fingerprint of each sentence. `baseline` needs both.
    settings: Json
    sentences: list[str]

    def keeping(self, findings: Sequence[Finding]) -> "Findings":
        """Return a report of only these findings, with their kinds and groups.

        It has no fingerprints, since those stand for all the findings of a sentence.
        """
        members: defaultdict[str, list[str]] = defaultdict(list)
        for finding in findings:
            members[finding.kind].append(finding.id)
        kinds = [replace(k, findings=members[k.id]) for k in self.kinds if k.id in members]
        used = {id for finding in findings for id in finding.consistency_groups}
        return replace(
            self,
            summary=self.summary | {"findings": len(findings)},
            findings=list(findings),
            kinds=sorted(kinds, key=lambda kind: -len(kind.findings)),
            groups=[group for group in self.groups if group.id in used],
            sentences=[],
        )


def digest(content: object, digits: int = 12) -> str:
    return hashlib.blake2b(msgspec.json.encode(content), digest_size=digits // 2).hexdigest()


def checksum(tree: Tree) -> str:
    """Hash the words and their annotation. Comments, DEPS and MISC do not count."""
    return digest(
        (tree.forms, tree.lemmas, tree.upos, tree.xpos, tree.feats, tree.heads, tree.deprels)
    )


def finding_id(tree: Tree, word: int, column: AuditedColumn = "arc", index: int = 0) -> str:
    """The id stays the same while the sentence keeps its words and this word keeps its cell."""
    place = tree.heads[word - 1] if column == "arc" else column
    # Masked words do not tell one sentence from another. Its id or its `index` in the file must.
    own = [tree.sent_id or f"{index} {checksum(tree)}"] if is_masked(tree.forms) else []
    return id_from([*tree.forms, *own], word, place, cells_of(tree, column)[word - 1])


def id_from(forms: Sequence[str], word: int, head_or_column: int | str, cell: str) -> str:
    return "f-" + digest((forms, word, head_or_column, cell))


def fingerprint(settings: Json, sentence: str, ids: Iterable[str]) -> str:
    """Hash the checksum of a sentence with the audit's settings and the ids of its findings.

    The columns are left out, since a baseline is compared on those that both audits have.
    """
    others = sorted((key, value) for key, value in settings.items() if key != "columns")
    return digest((others, sentence, sorted(ids)))
