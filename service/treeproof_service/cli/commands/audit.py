"""`treeproof audit`"""

import sys
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
import msgspec

from treeproof.audit import settings
from treeproof.audit.baseline import Baseline
from treeproof.audit.findings import Copy, Finding, Findings
from treeproof.audit.github_annotations import as_annotations
from treeproof.audit.settings import AuditSettings
from treeproof.errors import InputError
from treeproof_service.backend.factory import open_backend
from treeproof_service.backend.location import Location
from treeproof_service.cli import options
from treeproof_service.cli.inputs.corpus import FileCorpus
from treeproof_service.cli.inputs.files import find_file, read_text
from treeproof_service.cli.inputs.git import Edits
from treeproof_service.cli.output import open_output
from treeproof_service.cli.render.findings import findings_as_text
from treeproof_service.cli.render.suspects import SHOWN
from treeproof_service.cli.render.text import encode_lines
from treeproof_service.cli.terminal import has_colour, progress_bar, report_remarks
from treeproof_service.config import Config

FINDINGS = 1


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option(
    "--top",
    type=click.IntRange(1),
    metavar="N",
    help=f"The N most suspect words. By default all that are suspect enough; text shows {SHOWN}.",
)
@options.rules
@options.lang
@click.option(
    "--ignore",
    multiple=True,
    metavar="COLUMN,...",
    help=f"Do not read these: {', '.join(settings.COLUMNS)}.",
)
@options.encoder
@options.pos
@click.option("--baseline", metavar="FILE", help="Report only new findings, and exit 1 on any.")
@click.option(
    "--write-baseline",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Keep the present findings here, for --baseline.",
)
@click.option(
    "--changed-since",
    metavar="REF",
    help="Report only on sentences edited since this git commit, and exit 1 on any finding.",
)
@options.formats("text", "json", "github", "html")
@options.output
@options.encoding
@options.strict
@options.jobs
@options.server
def audit(
    files: Sequence[str],
    ignore: Sequence[str],
    baseline: str | None,
    write_baseline: Path | None,
    changed_since: str | None,
    format_: str,
    output: Path | None,
    encoding: str | None,
    strict: bool,
    jobs: int,
    server: str | None,
    **others: Any,
) -> None:
    """Find the attachments in a treebank that are probably wrong, from that treebank alone.

    FILE is CoNLL in any format, a folder of such files, or - for standard input.
    """
    columns = [column.strip().lower() for text in ignore for column in text.split(",")]
    config, wanted = Config.from_environment(), AuditSettings(ignore=columns, **others)
    if write_baseline and write_baseline.resolve() == (output or Path("-")).resolve():
        raise click.UsageError("--write-baseline must name another file than the output.")
    # With --changed-since, --strict holds for the edited files only, so it is checked at the end.
    treebank = FileCorpus.find(files, config, encoding, strict and not changed_since)
    known = None if baseline is None else _baseline(baseline)
    edits = None if changed_since is None else Edits(changed_since, treebank)
    is_gate = known is not None or edits is not None
    kept = [find_file(baseline)] if baseline else []
    with ExitStack() as stack:
        stream = stack.enter_context(open_output(output, [*treebank.inputs, *kept]))
        new = write_baseline and stack.enter_context(open_output(write_baseline, treebank.inputs))
        treebank = stack.enter_context(treebank.rereadable()) if format_ == "html" else treebank
        # --top applies after the filter, since the edited sentences may rank below it.
        asked = wanted if edits is None else replace(wanted, top=None)
        backend = stack.enter_context(open_backend(Location(server), config, processes=jobs))
        with progress_bar() as progress:
            report = backend.audit(treebank, asked, progress)
        report_remarks(report.problems, report.warnings, treebank.strict)
        if new:
            new.write(Baseline.of(report).to_bytes())
        if known is not None:
            report = report.keeping(known.new_among(report))
        if edits is not None:
            report = report.keeping(_edited(report, edits)[: wanted.top])
            report.problems = [p for p in report.problems if edits.includes_file(p.get("file"))]
        if format_ == "json":
            stream.write(msgspec.json.encode(report) + b"\n")
        elif format_ == "html":
            from treeproof_service.cli.render import html_reports

            stream.write(html_reports.of_audit(report, treebank))
        elif format_ == "github":
            stream.write(
                encode_lines(as_annotations(report, is_gate=is_gate, strict=strict), False)
            )
        else:
            most, what = (None, "new finding") if is_gate else (wanted.top or SHOWN, "finding")
            stream.writelines(findings_as_text(report, most, what, has_colour(stream)))
    if strict and report.problems:
        raise InputError("Refused: --strict allows no broken sentence in an edited file.")
    if is_gate and report.findings:
        sys.exit(FINDINGS)


def _baseline(path: str) -> Baseline:
    if path != "-" and not Path(path).exists():
        raise InputError("No such baseline. Make it with --write-baseline.", file=path)
    source = find_file(path)
    return Baseline.read(read_text(source), source.name)


def _edited(report: Findings, edits: Edits) -> list[Finding]:
    """Keep the findings in edited sentences, each moved to the copy that was edited."""
    found = []
    for finding in report.findings:
        place = edits.edited_copy(finding)
        if isinstance(place, Copy):
            first = Copy(finding.file, finding.line, finding.sent_id, finding.checksum)
            copies = first, *(copy for copy in finding.copies if copy is not place)
            place = msgspec.structs.replace(finding, **msgspec.structs.asdict(place), copies=copies)
        if place:
            found.append(place)
    return found
