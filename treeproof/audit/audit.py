"""The operation behind `audit` and its job: run every detector, and rank the words they suspect."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import islice, takewhile

from msgspec.structs import replace

from treeproof.audit.causes import Cause, causes
from treeproof.audit.context import AuditContext
from treeproof.audit.detectors.registry import DETECTORS
from treeproof.audit.finding_builder import FindingBuilder
from treeproof.audit.findings import ARCS_FORMAT, FORMAT, Finding, Findings, checksum, fingerprint
from treeproof.audit.label_leaks import leak_warnings, without_columns
from treeproof.audit.predictions import Learn
from treeproof.audit.ranking import rank
from treeproof.audit.rules.blocks import UdapiBlocks
from treeproof.audit.rules.chosen import ChosenRules
from treeproof.audit.rules.ud import validator_for
from treeproof.audit.sentences import DistinctSentences
from treeproof.audit.settings import AuditSettings
from treeproof.audit.suggestions import Suggester
from treeproof.consistency.dependency.compare import Comparer
from treeproof.formats.conll.sentence import Batch
from treeproof.json_objects import Json
from treeproof.methods.encoder.source import name_of
from treeproof.progress import Progress
from treeproof.trees.corrections import THRESHOLD
from treeproof.trees.treebank import Treebank


def audit(
    batches: Iterable[Batch],
    settings: AuditSettings,
    learn: Learn,
    progress: Progress,
    most_words: int,
    comparer: Comparer | None = None,
    blocks: Sequence[UdapiBlocks] = (),
) -> Findings:
    """A caller that will compare the same trees again can pass its `comparer` to share the work."""
    validator = validator_for(settings.rules, settings.lang, settings.mute)
    distinct = DistinctSentences.gather(batches, most_words, settings.audited)
    trees = [without_columns(sentence, settings.ignore) for sentence in distinct.sentences]
    chosen = settings.for_grammar().chosen_for(Treebank(trees))
    context = AuditContext(
        settings=settings,
        distinct=distinct,
        trees=trees,
        pos=chosen.pos,
        label_depth=chosen.label_depth,
        validator=validator,
        rules=ChosenRules.of(validator, blocks, settings.mute),
        learn=learn,
        comparer=comparer or Comparer(),
        progress=progress,
    )
    warnings = [*distinct.warnings]
    if "arc" in settings.audited:
        warnings += leak_warnings(trees, context.pos, context.label_depth)
    evidence = [each for detector in DETECTORS for each in detector.detect(context)]
    warnings += [warning for each in evidence for warning in each.warnings]
    suggester = Suggester(context, evidence)
    builder = FindingBuilder(context, suggester)
    found = causes(rank(context, evidence), evidence, suggester.first_proposal)
    findings = _chosen(found, builder, settings)

    used = settings.to_json() | {"ignore": sorted({*settings.ignore})}
    if settings.encoder:
        used["encoder"] = name_of(settings.encoder)
    if blocks:
        used["blocks"] = sorted(each.name for each in blocks)
    is_of_arcs = not settings.columns and all(each.column == "arc" for each in findings)
    whole = Findings(
        format=ARCS_FORMAT if is_of_arcs else FORMAT,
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


def _chosen(
    found: Iterable[Cause], builder: FindingBuilder, settings: AuditSettings
) -> list[Finding]:
    threshold = settings.threshold
    if threshold is None:
        threshold = 1.0 if settings.top else THRESHOLD
    findings = map(builder.build, takewhile(lambda each: each.score <= threshold, found))
    return [*islice((each for each in findings if each.kind not in settings.mute), settings.top)]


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
