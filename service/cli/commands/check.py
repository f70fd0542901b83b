"""`treeproof check`"""

import sys
from collections.abc import Sequence
from pathlib import Path

import click

from service.cli import options
from service.cli.files import find_inputs, open_output, read_inputs
from service.cli.grammar_choice import GrammarChoice, grammar_options
from service.cli.listing import as_text
from service.cli.terminal import has_colour, progress_bar, warn
from treeproof.checking.check import Check
from treeproof.checking.outputs import as_conllu, as_json, as_ndjson
from treeproof.checking.suspects import Amount, Selection
from treeproof.scoring.options import FORMULAS, METHODS, Options

FINDINGS = 1
_SHOWN_AS_TEXT = Selection(Amount.parse("50"), doubtful_only=True)
_OUTPUTS = {"json": as_json, "ndjson": as_ndjson, "conllu": as_conllu}


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@grammar_options
@click.option("--method", type=click.Choice(METHODS), default=Options.method, show_default=True)
@click.option(
    "--formula",
    type=click.Choice(FORMULAS),
    default="0",
    help="How simulations weight the n-grams of wall, all and high. By default they do not.",
)
@options.revisions
@click.option("--top", metavar="N|N%", help="The most suspect words. Text shows 50 by default.")
@click.option("--threshold", type=float, metavar="SCORE", help="The words with this score or less.")
@click.option(
    "--fail-on",
    metavar="N|N%",
    help="Exit 1 if more words than this are flagged or, with --threshold, score that low.",
)
@options.formats("text", *_OUTPUTS)
@options.output
@options.encoding
@options.strict
def check(
    files: Sequence[str],
    choice: GrammarChoice,
    top: str | None,
    threshold: float | None,
    fail_on: str | None,
    format_: str,
    output: Path | None,
    encoding: str | None,
    strict: bool,
    **scoring: str,
) -> None:
    """Find the attachments in a parse that are probably wrong.

    FILE is CoNLL in any format, a folder of such files, or - for standard input.
    """
    wanted, inputs = Options(**scoring), find_inputs(files, choice.config)
    allowed = None if fail_on is None else Amount.parse(fail_on)
    selection = Selection.parse(top, threshold) or (_SHOWN_AS_TEXT if format_ == "text" else None)
    with (
        open_output(output, [*inputs, *choice.treebank]) as stream,
        choice.scorers([wanted], encoding) as [scorer],
    ):
        # Results that stream to the terminal would run into a bar.
        with progress_bar(shown=format_ == "text" or not stream.isatty()) as progress:
            batches = read_inputs(
                inputs,
                encoding,
                choice.config,
                lambda done: progress("scoring", done),
                strict=strict,
            )
            run = Check(batches, scorer, selection, several_files=len(inputs) > 1)
            if format_ == "text":
                run.finish()
            else:
                stream.writelines(_OUTPUTS[format_](run))
        if format_ == "text":
            stream.writelines(as_text(run, has_colour(stream)))
    for warning in run.warnings:
        warn(warning)
    findings = run.ranking.below_threshold if run.ranking and threshold is not None else run.flagged
    if allowed and allowed.is_passed_by(findings, run.words):
        sys.exit(FINDINGS)
