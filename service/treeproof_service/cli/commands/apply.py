"""`treeproof apply`"""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

import click

from treeproof.audit.rules.ud import UdRules
from treeproof.decisions.apply import DecisionApplier, Outcome
from treeproof.decisions.records import Decision, read_decisions
from treeproof.decisions.selection import choose
from treeproof.decisions.sheet.reading import is_sheet, read_sheet
from treeproof.errors import InputError, Remark
from treeproof.formats.conll.reader import errors_in_file
from treeproof.formats.decoding import Text, unpack
from treeproof.formats.diffs import unified_diff
from treeproof_service.cli import options
from treeproof_service.cli.drafts import remove_stale_drafts
from treeproof_service.cli.in_place import Edit, replacing
from treeproof_service.cli.inputs.files import InputFile, find_file, find_inputs
from treeproof_service.cli.output import open_output
from treeproof_service.cli.render.text import counted
from treeproof_service.cli.terminal import say, warn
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
    choice = choose(_read(source, bool(accept or keep)), accepted, kept, mark_kept)
    found = _files(paths, config)
    inputs, names, edits = _distinct(found), [each.name for each in found], []
    if in_place:
        remove_stale_drafts(inputs, "It may have changed only some of its files.")
    applier = DecisionApplier(choice, UdRules(lang) if rules else None, names)
    for path, each in inputs.items():
        before = path.read_bytes()
        after = applier.to_file(before, each.name, encoding, config.max_sentence_words)
        edits += [Edit(path, before, after)] if after != before else []
    outcome = applier.outcome()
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
        with open_output(output, [source, *inputs.values()]) as stream:
            for path, before, after in edits:
                stream.writelines(unified_diff(os.path.relpath(path), before, after))
        _report(outcome, len(edits), in_place)
    if outcome.refusals:
        sys.exit(REFUSED)


def _read(source: InputFile, has_ids: bool) -> list[Decision]:
    with source.open() as stream, errors_in_file(source.name):
        content = b"".join(unpack(stream))
        if not is_sheet(content):
            return read_decisions("".join(Text(iter([content])).chunks()), source.name)
    decisions = read_sheet(content, source.name)
    if decisions and not has_ids and not any(each.decision for each in decisions):
        raise InputError("No row has a decision. Write accept, keep or skip.", file=source.name)
    return decisions


def _files(paths: Sequence[str], config: Config) -> list[InputFile]:
    if any(path == "-" or path.startswith("ud:") for path in paths):
        raise InputError("`apply` edits files. Name them, or their folder.")
    files = find_inputs(paths, config)
    if archive := next((each.archive for each in files if each.archive), None):
        raise InputError("An archive cannot be edited. Unpack it.", file=str(archive))
    return files


def _distinct(files: Sequence[InputFile]) -> dict[Path, InputFile]:
    """Return the files by their real paths, so that one with two names is edited once."""
    by_inode: dict[tuple[int, int], tuple[Path, InputFile]] = {}
    for each in files:
        assert each.path
        found = each.path.stat()
        by_inode.setdefault((found.st_dev, found.st_ino), (each.path.resolve(), each))
    return dict(by_inode.values())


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
