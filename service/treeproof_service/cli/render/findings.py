"""An audit's findings as text for people to read."""

from collections.abc import Iterator

from click import style

from treeproof.audit.findings import Finding, Findings
from treeproof.errors import printable
from treeproof.grammar.results import WordResult
from treeproof_service.cli.render.suspects import WordPosition, entry
from treeproof_service.cli.render.text import counted, encode_lines

_KINDS = 10


def findings_as_text(
    report: Findings, most: int | None, what: str, colour: bool
) -> Iterator[bytes]:
    """List up to `most` findings. `what` is the noun for the totals, such as "new finding"."""
    shown = report.findings[:most]
    for finding in shown:
        yield encode_lines([*_finding(finding), ""], colour)
    if kinds := [kind for kind in report.kinds[:_KINDS] if len(kind.findings) > 1]:
        lines = [f"{len(k.findings):>6,}  {k.id}  {printable(k.description)}" for k in kinds]
        yield encode_lines(
            ["The commonest kinds, which `treeproof apply --accept` takes:", *lines, ""], colour
        )
    summary = report.summary
    totals = f"{counted(summary['words'], 'word')} in {counted(summary['sentences'], 'sentence')}"
    totals += f", and {summary['copies']:,} repeated" * bool(summary["copies"])
    totals += f": {counted(len(report.findings), what)}"
    totals += f", {len(shown):,} shown" * (len(shown) < len(report.findings))
    yield encode_lines([f"{totals}."], colour)


def _finding(f: Finding) -> Iterator[str]:
    word = WordResult(f.word, f.form, f.head, f.deprel, f.score, None, False, f.revision, ())
    word.likelier_tag, word.examples = f.likelier_tag, [*f.examples]
    yield from entry(WordPosition(f.file, f.line, f.sent_id, f.forms), word, f.reasons)
    if f.copies:
        places = [f"{copy.file}:{copy.line}" for copy in f.copies[:3]] + ["…"] * bool(f.copies[3:])
        yield f"    also at    {printable(' '.join(places))}"
    yield f"    {style('  '.join([f.id, f.kind, *f.consistency_groups]), dim=True)}"
