"""`treeproof apply`"""

import sys
from collections.abc import Sequence
from pathlib import Path

import click

from treeproof.audit.rules.ud import UdRules
from treeproof.decisions.apply import Outcome
from treeproof.decisions.edits import as_diff, edits_for
from treeproof.decisions.reading import decisions_in
from treeproof.decisions.selection import choose
from treeproof.errors import InputError, Remark, counted
from treeproof.files.in_place import clean_up_after_edits, replacing
from treeproof_service.cli import options
from treeproof_service.cli.inputs.files import InputFile, find_file, find_inputs
from treeproof_service.cli.output import open_output
from treeproof_service.cli.terminal import report_warnings, say, warn
from treeproof_service.config import Config

REFUSED = 2


@click.command()
@click.argument("decisions", metavar="DECISIONS")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True)
@click.option("--diff", is_flag=True, help="Print the changes, for `git apply` or `patch -p1`.")
@click.option("--in-place", is_flag=True, help="Change the files.")
@click.option("--accept", multiple=True, metavar="ID,...", help="Only these findings or kinds.")
@click.option(
    "--keep", multiple=True, metavar="ID,...", help="Mark these as intended, and leave them alone."
)
@click.option("--mark-kept", is_flag=True, help="Mark as intended all that DECISIONS keeps.")
@options.rules
@options.lang
@options.output
@options.encoding
def apply(
    decisions: str,
    paths: Sequence[str],
    diff: bool,
    in_place: bool,
    accept: Sequence[str],
    keep: Sequence[str],
    mark_kept: bool,
    rules: str | None,
    lang: str | None,
    output: Path | None,
    encoding: str | None,
) -> None:
    """Write accepted findings back into a treebank's files.

    DECISIONS is the JSON of `treeproof audit`, its TSV with the decisions filled in, or the log of
    a review. PATH is a file or a folder.
    """
    if diff == in_place:
        raise click.UsageError("Give either --diff or --in-place.")
    if output and in_place:
        raise click.UsageError("--output goes with --diff.")
    if lang and not rules:
        raise click.UsageError("--lang goes with --rules ud.")
    config, source = Config.from_environment(), find_file(decisions)
    accepted, kept = (
        [id.strip() for text in ids for id in text.split(",")] for ids in (accept, keep)
    )
    with source.open() as opened:
        read = decisions_in(opened, source.name, bool(accept or keep))
    choice = choose(read, accepted, kept, mark_kept)
    found = _files(paths, config)
    named = {each.name: each.path for each in found if each.path}
    if in_place:
        report_warnings(clean_up_after_edits(named.values()))
    validator = UdRules(lang) if rules else None
    edits, outcome = edits_for(named, choice, validator, encoding, config.max_sentence_words)
    if in_place:
        with replacing(edits):
            _report(outcome, len(edits), in_place)
    else:
        if any(not edit.path.is_relative_to(Path.cwd().resolve()) for edit in edits):
            warn(
                Remark(
                    "`git apply` takes no path outside its folder. Run this in the treebank's.",
                    code="outside_folder",
                )
            )
        with open_output(output, [source, *found]) as stream:
            stream.writelines(as_diff(edits))
        _report(outcome, len(edits), in_place)
    if outcome.refusals:
        sys.exit(REFUSED)


def _files(paths: Sequence[str], config: Config) -> list[InputFile]:
    if any(path == "-" or path.startswith("ud:") for path in paths):
        raise InputError("`apply` edits files. Name them, or their folder.")
    files = find_inputs(paths, config)
    if archive := next((each.archive for each in files if each.archive), None):
        raise InputError("An archive cannot be edited. Unpack it.", file=str(archive))
    return files


def _report(outcome: Outcome, files: int, in_place: bool) -> None:
    for warning in outcome.warnings:
        warn(warning)
    for refusal in outcome.refusals:
        say(str(refusal), "red")
    words = outcome.words
    others = {
        "marked as intended": words["marked"],
        "already as decided": words["already"],
        "with no suggestion": words["idle"],
        "withheld": words["withheld"],
        "refused": len(outcome.refusals),
    }
    notes = "".join(f", {count:,} {what}" for what, count in others.items() if count)
    changed = f"{counted(words['changed'], 'word')} {'changed' if in_place else 'to change'}"
    say(f"{changed}{notes}, in {counted(files, 'file')}.")
