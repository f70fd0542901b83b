"""`--format html` for check, audit and consistency. The last two read their input once more."""

from treeproof.audit.findings import Findings
from treeproof.checking.check import Check
from treeproof.consistency.groups import ConsistencyReport
from treeproof.consistency.reading import read_trees
from treeproof.progress import no_progress
from treeproof.review import preparing
from treeproof_service.cli.inputs.files import Reading
from treeproof_service.web.report import as_html


def of_check(run: Check, reading: Reading) -> bytes:
    provenance = run.scorer.provenance
    grammar = {"name": provenance.name, "version": provenance.version}
    return as_html(preparing.of_check(run), _names(reading), grammar)


def of_audit(findings: Findings, reading: Reading) -> bytes:
    batches = [*reading.preview(no_progress, "")]
    return as_html(preparing.of_audit(batches, findings, findings.groups), _names(reading))


def of_groups(report: ConsistencyReport, reading: Reading, pos: str) -> bytes:
    if report.kind == "penn":
        trees = read_trees(reading.uploads(), reading.config.max_sentence_words)
        dossier = preparing.of_penn_groups(trees, report)
    else:
        dossier = preparing.of_dependency_groups([*reading.preview(no_progress, "")], report, pos)
    return as_html(dossier, _names(reading))


def _names(reading: Reading) -> list[str]:
    return [each.name for each in reading.inputs]
