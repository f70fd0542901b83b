"""An audit's result, in the shape of the JSON that users get and keep as a baseline."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Sequence

import msgspec
from msgspec.structs import replace

from treeproof.consistency.groups import Group
from treeproof.grammar.results import Example, LikelierTag
from treeproof.json_objects import Json
from treeproof.results import Result
from treeproof.trees.corrections import Revision
from treeproof.trees.tree import Tree

# The version of the files of findings, baselines and decisions. It also covers how ids and
# checksums are computed.
FORMAT = 1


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
    rules: tuple[str, ...] = ()
    likelier_tag: LikelierTag | None = None
    examples: tuple[Example, ...] = ()
    copies: tuple[Copy, ...] = ()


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


def finding_id(tree: Tree, word: int) -> str:
    """The id stays the same while the sentence keeps its words and this word keeps its arc."""
    return "f-" + digest((tree.forms, word, tree.heads[word - 1], tree.deprels[word - 1]))


def fingerprint(settings: Json, sentence: str, ids: Iterable[str]) -> str:
    """Hash the checksum of a sentence with the audit's settings and the ids of its findings."""
    return digest((sorted(settings.items()), sentence, sorted(ids)))
