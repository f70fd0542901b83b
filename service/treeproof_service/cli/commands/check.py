"""`treeproof check`"""

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from treeproof.checking.check import Check
from treeproof.checking.highlights import as_highlighted_conllu
from treeproof.checking.outputs import as_conllu, as_json, as_ndjson
from treeproof.checking.suspects import Amount, Selection
from treeproof.errors import InputError
from treeproof.methods.options import ALTERNATIVES, Options
from treeproof.review.settings import ALTERNATIVES_SHOWN
from treeproof_service.cli import options
from treeproof_service.cli.grammar_choice import GrammarChoice, grammar_options
from treeproof_service.cli.inputs.corpus import FileCorpus
from treeproof_service.cli.output import open_output
from treeproof_service.cli.render.suspects import SHOWN, suspects_as_text
from treeproof_service.cli.terminal import has_colour, progress_bar, report_warnings

FINDINGS = 1
_SHOWN = {
    name: Selection(Amount.parse(str(most)), doubtful_only=True)
    for name, most in {"text": SHOWN, "html": 1000}.items()
}
_OUTPUTS = {"json": as_json, "ndjson": as_ndjson, "conllu": as_conllu}


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@grammar_options
@options.second_opinion
@options.method
@options.formula
@options.revisions
@options.columns("Besides the arcs, proofread these against the grammar's treebank.")
@click.option(
    "--alternatives",
    type=click.IntRange(0, ALTERNATIVES[-1]),
    default=0,
    metavar="N",
    help="Give each word's N likeliest other analyses.",
)
@click.option("--reasons", is_flag=True, help="Give reasons and examples. Text always has them.")
@click.option(
    "--groups/--no-groups",
    default=True,
    help="In JSON, name the consistency groups in which a word disagrees with the treebank.",
)
@click.option("--top", metavar="N|N%", help="The most suspect words. Text shows 50, HTML 1,000.")
@click.option("--threshold", type=float, metavar="SCORE", help="The words with this score or less.")
@click.option("--suspects-only", is_flag=True, help="With --top: leave the sentences out of JSON.")
@click.option(
    "--fail-on",
    metavar="N|N%",
    help="Exit 1 if more words than this are flagged or, with --threshold, score that low.",
)
@options.formats("text", *_OUTPUTS, "html")
@click.option(
    "--highlight",
    is_flag=True,
    help="With --format conllu: add the comments by which ConlluEditor highlights the suspects.",
)
@options.output
@options.encoding
@options.strict
@options.jobs
def check(
    files: Sequence[str],
    choice: GrammarChoice,
    second_opinions: Sequence[str],
    groups: bool,
    suspects_only: bool,
    top: str | None,
    threshold: float | None,
    fail_on: str | None,
    format_: str,
    highlight: bool,
    output: Path | None,
    encoding: str | None,
    strict: bool,
    jobs: int,
    **scoring: Any,
) -> None:
    """Find the attachments in a parse that are probably wrong.

    FILE is CoNLL in any format, a folder of such files, or - for standard input.
    """
    wanted = Options.choose(groups=groups and format_ in ("json", "ndjson", "html"), **scoring)
    if format_ == "html" and wanted.gives_probabilities:
        wanted = replace(wanted, alternatives=wanted.alternatives or ALTERNATIVES_SHOWN)
    parse = FileCorpus.find(files, choice.config, encoding, strict, second_opinions)
    if fail_on is not None and threshold is None and wanted.revisions == "none":
        raise click.UsageError("With --revisions none no word is flagged. Add --threshold SCORE.")
    if highlight and format_ != "conllu":
        raise click.UsageError("--highlight writes comments into CoNLL-U. Add --format conllu.")
    allowed = None if fail_on is None else Amount.parse(fail_on)
    if suspects_only and format_ not in ("json", "ndjson"):
        raise click.UsageError("--suspects-only shortens JSON. Add --format json.")
    selection = Selection.parse(top, threshold, suspects_only) or _SHOWN.get(format_)
    with (
        open_output(output, [*parse.all_inputs, *choice.treebank]) as stream,
        parse.rereadable(choice.learns_from_input) as parse,
        choice.scorers([wanted], parse, jobs) as [scorer],
    ):
        # A progress bar would garble results that stream to the same terminal.
        with progress_bar(shown=format_ == "text" or not stream.isatty()) as progress:
            batches = parse.batches(progress, "scoring")
            run = Check(batches, scorer, selection, several_files=len(parse.inputs) > 1, jobs=jobs)
            if format_ == "text":
                run.finish()
            elif format_ == "html":
                from treeproof_service.cli.render import html_reports

                stream.write(html_reports.of_check(run, parse, choice.profile))
            else:
                stream.writelines((as_highlighted_conllu if highlight else _OUTPUTS[format_])(run))
        if format_ == "text":
            stream.writelines(suspects_as_text(run, has_colour(stream)))
    report_warnings(run.warnings, run.scorer.provenance)
    if allowed and not run.words:
        raise InputError("No sentence could be read, so --fail-on has nothing to pass.")
    findings = run.ranking.below_threshold if run.ranking and threshold is not None else run.flagged
    if allowed and allowed.is_passed_by(findings, run.words):
        sys.exit(FINDINGS)
