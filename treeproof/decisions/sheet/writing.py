"""Writing findings as a sheet."""

import csv
import io

import msgspec

from treeproof.audit.findings import Finding, Findings
from treeproof.decisions.records import Decision
from treeproof.decisions.sheet.cells import as_key, as_text

_HEADER = (
    *("decision", "correction", "column", "form", "given", "suggested", "together", "sentence"),
    *("reasons", "score", "kind", "file", "line", "sent_id", "word", "id", "key"),
)
_CONTEXT = 30


def as_sheet(findings: Findings) -> bytes:
    """The byte order mark tells Excel that the text is UTF-8."""
    kinds = {kind.id: kind.description for kind in findings.kinds}
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow(_HEADER)
    writer.writerows(map(as_text, _row(each, kinds[each.kind])) for each in findings.findings)
    return text.getvalue().encode("utf-8-sig")


def _row(finding: Finding, kind: str) -> list[object]:
    decision = msgspec.convert(msgspec.to_builtins(finding), Decision)
    decision.forms = None  # The checksum says more, in less room.
    row, forms = finding.word - 1, finding.forms
    words = [*forms[max(row - _CONTEXT, 0) : row], f"[{forms[row]}]", *forms[row + 1 :][:_CONTEXT]]
    first = finding.corrections[:1]
    is_of_cell = finding.column in finding.given
    return [
        *("", "", finding.column, finding.form),
        finding.given[finding.column] if is_of_cell else finding.describe(),
        *([each.value if is_of_cell else finding.describe(each) for each in first] or [""]),
        ", ".join(map(finding.describe, finding.together)),
        *(" ".join(words), " ".join(finding.reasons), f"{finding.score:.3f}", kind),
        *(finding.file or "", finding.line, finding.sent_id or "", finding.word, finding.id),
        as_key(decision),
    ]
