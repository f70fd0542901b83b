"""The operation behind `audit` and its job: run every detector, and rank the words they suspect."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from treeproof.audit.context import AuditContext
from treeproof.audit.detectors.registry import DETECTORS
from treeproof.audit.finding_builder import FindingBuilder
from treeproof.audit.findings import FORMAT, Finding, Findings, checksum, fingerprint
from treeproof.audit.label_leaks import leak_warnings, without_columns
from treeproof.audit.predictions import Learn
from treeproof.audit.ranking import rank
from treeproof.audit.sentences import DistinctSentences
from treeproof.audit.settings import AuditSettings
from treeproof.audit.ud_rules import UdRules
from treeproof.consistency.dependency.compare import Comparer
from treeproof.formats.conll.sentence import Batch
from treeproof.json_objects import Json
from treeproof.methods.encoder.source import name_of
from treeproof.progress import Progress
from treeproof.trees.treebank import Treebank


def audit(
    batches: Iterable[Batch],
    settings: AuditSettings,
    learn: Learn,
    progress: Progress,
    most_words: int,
    comparer: Comparer | None = None,
) -> Findings:
    """A caller that will compare the same trees again can pass its `comparer` to share the work."""
    rules = UdRules(settings.lang) if settings.rules else None
    distinct = DistinctSentences.gather(batches, most_words)
    trees = [without_columns(sentence, settings.ignore) for sentence in distinct.sentences]
    context = AuditContext(
        settings=settings,
        distinct=distinct,
        trees=trees,
        pos=Treebank(trees).pos_column() if settings.pos == "auto" else settings.pos,
        rules=rules,
        learn=learn,
        comparer=comparer or Comparer(),
        progress=progress,
    )
    warnings = [*distinct.warnings, *leak_warnings(trees, context.pos)]
    evidence = [each for detector in DETECTORS for each in detector.detect(context)]
    warnings += [warning for each in evidence for warning in each.warnings]
    builder = FindingBuilder(context, evidence)
    findings = [builder.build(word, score) for word, score in rank(context, evidence)]

    used = settings.to_json() | {"ignore": sorted({*settings.ignore})}
    if settings.encoder:
        used["encoder"] = name_of(settings.encoder)
    whole = Findings(
        format=FORMAT,
        summary={
            "sentences": len(trees),
            "words": context.starts[-1],
            "copies": sum(map(len, distinct.copies)) - len(trees),
        },
        findings=findings,
        kinds=[*builder.kinds.values()],
        groups=[group for each in evidence for group in each.groups],
        problems=[problem.to_json(with_file=True) for problem in distinct.problems],
        warnings=[warning.to_json(with_file=True) for warning in warnings],
        settings=used,
        sentences=[],
    )
    return replace(whole.keeping(findings), sentences=_fingerprints(distinct, findings, used))


def _fingerprints(
    distinct: DistinctSentences, findings: Sequence[Finding], settings: Json
) -> list[str]:
    """A sentence with a word that is marked as intended gets no fingerprint.

    If the mark is removed later, the word can then be reported as a new finding.
    """
    ids: defaultdict[str, list[str]] = defaultdict(list)
    for finding in findings:
        ids[finding.checksum].append(finding.id)
    checksums = [
        checksum(sentence)
        for index, sentence in enumerate(distinct.sentences)
        if not any(distinct.is_intended(index, word + 1) for word in range(len(sentence)))
    ]
    return sorted(fingerprint(settings, each, ids[each]) for each in checksums)
