"""`treeproof audit`"""

import sys
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import click
import msgspec

from treeproof.audit import settings
from treeproof.audit.baseline import Baseline
from treeproof.audit.github_annotations import as_annotations
from treeproof.audit.rules.blocks import UdapiBlocks
from treeproof.audit.rules.chosen import ChosenRules
from treeproof.audit.rules.ud import UdRules
from treeproof.audit.settings import AuditSettings
from treeproof.checking.suspects import Amount
from treeproof.decisions.sheet.writing import as_sheet
from treeproof.errors import InputError, Remark
from treeproof.trees.corrections import THRESHOLD
from treeproof_service.backend.factory import open_backend
from treeproof_service.backend.location import Location
from treeproof_service.cli import options
from treeproof_service.cli.inputs.corpus import FileCorpus
from treeproof_service.cli.inputs.files import find_file, read_text
from treeproof_service.cli.inputs.git import Edits
from treeproof_service.cli.inputs.repository import own_settings, without_other_schemes
from treeproof_service.cli.output import open_output
from treeproof_service.cli.render.findings import findings_as_text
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
    help="The N most suspect words. By default all that are suspect enough, and in text one of "
    "each kind.",
)
@options.columns("Proofread these. By default arc alone.")
@click.option(
    "--threshold",
    type=click.FloatRange(0, 1),
    metavar="SCORE",
    help=f"Report the findings with this score or less. By default {THRESHOLD}.",
)
@click.option("--fail-on", metavar="N|N%", help="Exit 1 if there are more findings than this.")
@options.rules
@options.lang
@click.option(
    "--udapi-block",
    "block_names",
    multiple=True,
    metavar="FILE.py|NAME",
    help="Run checks of your own, which mark words with Bug, ToDo or Mark in MISC.",
)
@click.option(
    "--mute", multiple=True, metavar="RULE,...", help="Do not report these rules or kinds."
)
@click.option(
    "--settings",
    "settings_file",
    metavar="FILE",
    help="Read the treebank's settings here, and not in its treeproof.toml.",
)
@click.option(
    "--ignore",
    multiple=True,
    metavar="COLUMN,...",
    help=f"Do not read these: {', '.join(settings.COLUMNS)}.",
)
@options.encoder
@options.pos
@options.label_depth
@click.option("--baseline", metavar="FILE", help="Report only new findings, and exit 1 on any.")
@click.option(
    "--write-baseline",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Keep the present findings here, for --baseline.",
)
@click.option(
    "--changed-since",
    metavar="REF",
    help="Report only what the edits since this git commit brought, and exit 1 on any finding.",
)
@options.formats("text", "json", "github", "html", "tsv")
@options.output
@options.encoding
@options.strict
@options.jobs
@options.server
def audit(
    files: Sequence[str],
    fail_on: str | None,
    block_names: Sequence[str],
    settings_file: str | None,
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
    """Find the annotation in a treebank that is probably wrong, from that treebank alone.

    FILE is CoNLL in any format, a folder of such files, or - for standard input.
    """
    config, wanted = (
        Config.from_environment(),
        _settings(own_settings(files, settings_file), others),
    )
    if write_baseline and write_baseline.resolve() == (output or Path("-")).resolve():
        raise click.UsageError("--write-baseline must name another file than the output.")
    blocks = [UdapiBlocks(name, wanted.lang) for name in block_names]
    # With --changed-since, --strict holds for the edited files only, so it is checked at the end.
    treebank = FileCorpus.find(files, config, encoding, strict and not changed_since)
    kept = [
        *treebank.inputs,
        *([find_file(baseline)] if baseline and Path(baseline).exists() else []),
    ]
    treebank, left_out = without_other_schemes(treebank, files)
    known = None if baseline is None else _baseline(baseline)
    edits = None if changed_since is None else Edits(changed_since, treebank)
    is_gate = known is not None or edits is not None
    allowed = Amount.parse(fail_on or "0") if is_gate or fail_on is not None else None
    with ExitStack() as stack:
        stream = stack.enter_context(open_output(output, kept))
        new = write_baseline and stack.enter_context(open_output(write_baseline, treebank.inputs))
        treebank = stack.enter_context(treebank.rereadable()) if format_ == "html" else treebank
        # --top applies after the filter, since the edited sentences may rank below it.
        asked = wanted if edits is None else replace(wanted, top=None)
        backend = stack.enter_context(open_backend(Location(server), config, processes=jobs))
        with progress_bar() as progress:
            report = backend.audit(treebank, asked, progress, blocks)
        if known and (lacking := known.lacking(wanted.audited)):
            message = f"It does not cover {', '.join(lacking)}. To compare those, write it again."
            left_out.append(Remark(message, file=baseline, code="partial_baseline"))
        report.warnings += [each.to_json(with_file=True) for each in left_out]
        report_remarks(report.problems, report.warnings, treebank.strict)
        if new:
            new.write(Baseline.of(report).to_bytes())
        if known is not None:
            report = report.keeping(known.new_among(report))
        if edits is not None:
            brought = edits.brought(report.findings, _rules(wanted, blocks), wanted.label_depth)
            report = report.keeping([*brought][: wanted.top])
            report.problems = [p for p in report.problems if edits.includes_file(p.get("file"))]
        fails = bool(
            allowed and allowed.is_passed_by(len(report.findings), report.summary["words"])
        )
        if format_ == "json":
            stream.write(msgspec.json.encode(report) + b"\n")
        elif format_ == "tsv":
            stream.write(as_sheet(report))
        elif format_ == "html":
            from treeproof_service.cli.render import html_reports

            stream.write(html_reports.of_audit(report, treebank))
        elif format_ == "github":
            stream.write(encode_lines(as_annotations(report, is_gate=fails, strict=strict), False))
        else:
            each, colour = is_gate or wanted.top is not None, has_colour(stream)
            stream.writelines(findings_as_text(report, is_new=is_gate, each=each, colour=colour))
    if strict and report.problems:
        raise InputError("Refused: --strict allows no broken sentence in an edited file.")
    if fails:
        sys.exit(FINDINGS)


def _settings(own: dict[str, Any], typed: dict[str, Any]) -> AuditSettings:
    """An option takes the place of the same setting in the file, except that both can mute."""
    for key in "ignore", "mute":
        typed[key] = [name.strip() for text in typed[key] for name in text.split(",")]
    typed["ignore"] = [column.lower() for column in typed["ignore"]]
    given = own | {key: value for key, value in typed.items() if options.was_typed(key)}
    if not given.get("rules") and not options.was_typed("lang"):
        given.pop("lang", None)
    given["mute"] = [*own.get("mute", ()), *typed["mute"]]
    return AuditSettings(**given)


def _rules(wanted: AuditSettings, blocks: Sequence[UdapiBlocks]) -> ChosenRules | None:
    """A server may have the UD rules where this machine lacks them."""
    has_rules = wanted.rules and find_spec("udtools")
    return ChosenRules.of(UdRules(wanted.lang) if has_rules else None, blocks, wanted.mute)


def _baseline(path: str) -> Baseline:
    if path != "-" and not Path(path).exists():
        raise InputError("No such baseline. Make it with --write-baseline.", file=path)
    source = find_file(path)
    return Baseline.read(read_text(source), source.name)
