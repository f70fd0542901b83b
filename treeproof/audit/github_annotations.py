"""Findings as GitHub's workflow commands, which show on the lines of a pull request."""

from collections.abc import Iterator
from pathlib import Path

from treeproof.audit.findings import Finding, Findings
from treeproof.errors import printable

_IN_MESSAGE = str.maketrans({"%": "%25", "\n": "%0A"})
_IN_PROPERTY = str.maketrans({"%": "%25", ":": "%3A", ",": "%2C"})


def as_annotations(findings: Findings, *, is_gate: bool, strict: bool) -> Iterator[str]:
    """Yield one command for each problem and finding.

    Those that will fail the run are errors, and the others are warnings.
    """
    level = "error" if strict else "warning"
    for problem in findings.problems:
        yield _command(level, problem.get("file"), problem["line"], "Broken", [problem["message"]])
    level = "error" if is_gate else "warning"
    for finding in findings.findings:
        title = f"{finding.form}: {_arc(finding, finding.head, finding.deprel)}"
        revision = finding.revision
        advice = (
            [f"Suggested: {_arc(finding, revision.head, revision.deprel)}."] if revision else []
        )
        lines = [*advice, *finding.reasons, "If it is right, add TreeproofIntended=Yes to MISC."]
        yield _command(level, finding.file, finding.line, title, lines)


def _arc(finding: Finding, head: int, deprel: str) -> str:
    return f"{deprel} of {finding.forms[head - 1] if head else 'the sentence'} ({head})"


def _command(level: str, file: str | None, line: int | None, title: str, lines: list[str]) -> str:
    properties = {"file": file and _within_checkout(file), "line": line, "title": title}
    given = ",".join(
        f"{name}={printable(str(value)).translate(_IN_PROPERTY)}"
        for name, value in properties.items()
        if value
    )
    message = "\n".join(map(printable, lines)).translate(_IN_MESSAGE)
    return f"::{level} {given}::{message}"


def _within_checkout(file: str) -> str:
    path = Path(file)
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)
