"""The reports of `--format html`. Those of `audit` and `consistency` read the input again."""

from treeproof.audit.findings import Findings
from treeproof.checking.check import Check
from treeproof.consistency.groups import ConsistencyReport
from treeproof.consistency.reading import read_trees
from treeproof.consistency.settings import ConsistencySettings
from treeproof.review.preparation import modes
from treeproof_service.cli.inputs.corpus import FileCorpus
from treeproof_service.web.report import as_html


def of_check(run: Check, corpus: FileCorpus, profile: str | None) -> bytes:
    provenance = run.scorer.provenance
    grammar = {"name": provenance.name, "version": provenance.version}
    return as_html(modes.of_check(run), corpus.names, {"grammar": grammar, "profile": profile})


def of_audit(findings: Findings, corpus: FileCorpus) -> bytes:
    batches = [*corpus.quiet_batches()]
    return as_html(modes.of_audit(batches, findings, findings.groups), corpus.names)


def of_groups(
    report: ConsistencyReport, corpus: FileCorpus, settings: ConsistencySettings
) -> bytes:
    if report.kind == "penn":
        trees = read_trees(corpus.uploads(), corpus.config.max_sentence_words)
        snapshot = modes.of_penn_groups(trees, report)
    else:
        snapshot = modes.of_dependency_groups([*corpus.quiet_batches()], report, settings.pos)
    return as_html(snapshot, corpus.names, instances=settings.instances)
