"""An audit's findings as text for people to read."""

from collections.abc import Iterator

from click import style

from treeproof.audit.findings import Finding, Findings, Kind
from treeproof.errors import counted, printable
from treeproof_service.cli.render import suspects
from treeproof_service.cli.render.text import encode_lines


def findings_as_text(
    report: Findings, *, is_new: bool, each: bool, colour: bool
) -> Iterator[bytes]:
    """List `each` finding, or else the most suspect one of each kind."""
    kinds = {kind.id: kind for kind in report.kinds}
    firsts = [one for one in report.findings if kinds[one.kind].findings[0] == one.id]
    shown = report.findings if each else [*{f.kind: f for f in firsts}.values()][: suspects.SHOWN]
    for finding in shown:
        yield encode_lines([*_finding(finding, kinds[finding.kind]), ""], colour)
    summary = report.summary
    totals = f"{counted(summary['words'], 'word')} in {counted(summary['sentences'], 'sentence')}"
    totals += f", and {summary['copies']:,} repeated" * bool(summary["copies"])
    totals += f": {counted(len(report.findings), 'new finding' if is_new else 'finding')}"
    notes = []
    if len(shown) < len(report.findings):
        totals += f" of {counted(len(kinds), 'kind')}, {len(shown):,} shown"
        notes.append("Each kind is shown once. --top N lists the findings one by one.")
    if "columns" not in report.settings and not is_new:
        notes.append("To proofread tags, features, lemmas and subtypes too, add --columns all.")
    yield encode_lines([*notes, f"{totals}."], colour)


def _finding(f: Finding, kind: Kind) -> Iterator[str]:
    position = suspects.WordPosition(f.file, f.line, f.sent_id, f.forms)
    yield from suspects.heading(position, f.word)
    title = "given    " if f.column in f.given else "parsed as"
    yield suspects.value_line(title, f.describe(), f.given_score, "red")
    for number, each in enumerate(f.corrections):
        title, score = ("and      ", None) if number else ("suggested", each.score)
        yield suspects.value_line(title, f.describe(each), score, "green")
    yield from suspects.support(f.likelier_tag, f.reasons, f.examples)
    if f.copies:
        places = [f"{copy.file}:{copy.line}" for copy in f.copies[:3]] + ["…"] * bool(f.copies[3:])
        yield f"    also at    {printable(' '.join(places))}"
    yield f"    kind       {printable(kind.description)} ({counted(len(kind.findings), 'finding')})"
    details = [f.id, f.kind, *f.consistency_groups, f"ranked by {suspects.number(f.score)}"]
    yield f"    {style('  '.join(details), dim=True)}"
