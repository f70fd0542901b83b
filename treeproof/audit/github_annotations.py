"""Findings as GitHub's workflow commands, which show on the lines of a pull request."""

from collections.abc import Iterator
from pathlib import Path

from treeproof.audit.findings import Findings
from treeproof.errors import printable

_IN_MESSAGE = str.maketrans({"%": "%25", "\n": "%0A"})
_IN_PROPERTY = str.maketrans({"%": "%25", ":": "%3A", ",": "%2C"})


def as_annotations(findings: Findings, *, is_gate: bool, strict: bool) -> Iterator[str]:
    """Yield one command for each problem and finding, and then one with the total.

    Those that will fail the run are errors, and the others are warnings. GitHub shows only ten of
    each on the files. The rest are seen only in the log, so each message names its own place.
    """
    level = "error" if strict else "warning"
    for problem in findings.problems:
        yield _command(level, problem.get("file"), problem["line"], "Broken", [problem["message"]])
    level = "error" if is_gate else "warning"
    for each in findings.findings:
        title = f"{each.form}: {each.describe()}"
        suggested = " and ".join(map(each.describe, each.corrections))
        advice = f"Suggested: {suggested}." if suggested else "There is no suggestion."
        lines = [f"{title}. {advice}", *each.reasons]
        lines.append("If it is right, add TreeproofIntended=Yes to MISC.")
        yield _command(level, each.file, each.line, title, lines)
    counts = {"finding": len(findings.findings), "broken sentence": len(findings.problems)}
    if total := " and ".join(f"{n:,} {noun}{'s' * (n > 1)}" for noun, n in counts.items() if n):
        yield _command("notice", None, None, "Total", [f"{total} in all. The log lists each."])


def _command(level: str, file: str | None, line: int | None, title: str, lines: list[str]) -> str:
    file = file and _within_checkout(file)
    properties = {"file": file, "line": line, "title": title}
    given = ",".join(
        f"{name}={printable(str(value)).translate(_IN_PROPERTY)}"
        for name, value in properties.items()
        if value
    )
    place = "".join(f"{printable(str(each))}:" for each in (file, line) if each)
    text = "\n".join(map(printable, lines))
    message = f"{place} {text}".lstrip().translate(_IN_MESSAGE)
    return f"::{level} {given}::{message}"


def _within_checkout(file: str) -> str:
    path = Path(file)
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)
