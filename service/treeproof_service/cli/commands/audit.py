"""`treeproof audit`"""

import sys
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import asdict, replace
from functools import partial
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
from treeproof.progress import Progress
from treeproof_service.backend.remote.server import Server, with_query
from treeproof_service.cli import options
from treeproof_service.cli.inputs.files import (
    Reading,
    find_file,
    find_inputs,
    open_output,
    read_text,
)
from treeproof_service.cli.inputs.git import Edits
from treeproof_service.cli.render.findings import findings_as_text
from treeproof_service.cli.render.suspects import SHOWN, encode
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
    # With --changed-since, strictness is for the edited files, and so has to wait.
    reading = Reading(find_inputs(files, config), config, encoding, strict and not changed_since)
    known = None if baseline is None else _baseline(baseline)
    edits = None if changed_since is None else Edits(changed_since, reading)
    is_gate = known is not None or edits is not None
    kept = [find_file(baseline)] if baseline else []
    with ExitStack() as stack:
        stream = stack.enter_context(open_output(output, [*reading.inputs, *kept]))
        new = write_baseline and stack.enter_context(open_output(write_baseline, reading.inputs))
        reading = stack.enter_context(reading.rereadable()) if format_ == "html" else reading
        # The top of the whole treebank may have nothing of the edited sentences.
        asked = wanted if edits is None else replace(wanted, top=None)
        with progress_bar() as progress:
            run = partial(_on_server, Server(server)) if server else partial(_here, jobs)
            report = run(reading, asked, progress)
        report_remarks(report.problems, report.warnings, reading.strict)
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

            stream.write(html_reports.of_audit(report, reading))
        elif format_ == "github":
            stream.write(encode(as_annotations(report, is_gate=is_gate, strict=strict), False))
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


def _here(jobs: int, reading: Reading, wanted: AuditSettings, progress: Progress) -> Findings:
    from treeproof.audit.audit import audit
    from treeproof_service.cli.learning import learn_folds

    learn, config = partial(learn_folds, reading.config, jobs), reading.config
    return audit(
        reading.preview(progress, "reading"), wanted, learn, progress, config.max_audit_words
    )


def _on_server(
    server: Server, reading: Reading, wanted: AuditSettings, progress: Progress
) -> Findings:
    path = with_query("/v1/audits", **asdict(wanted), encoding=reading.encoding)
    job = server.run_job(path, (("file", upload) for upload in reading.uploads()), progress)
    return msgspec.json.decode(b"".join(server.download(job)), type=Findings)


def _edited(report: Findings, edits: Edits) -> list[Finding]:
    """Each at the copy of its sentence that was edited."""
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
