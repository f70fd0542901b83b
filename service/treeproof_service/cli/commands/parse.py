"""`treeproof parse`"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import click

from treeproof.checking.parse import Parse, as_conllu, as_json
from treeproof.errors import InputError, counted
from treeproof.methods.options import WITH_PROBABILITIES, Options
from treeproof_service.cli import options
from treeproof_service.cli.grammar_choice import GrammarChoice, optional_grammar_options
from treeproof_service.cli.inputs.corpus import FileCorpus
from treeproof_service.cli.output import open_output
from treeproof_service.cli.terminal import progress_bar, report_warnings, say


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@optional_grammar_options
@click.option(
    "--method",
    type=click.Choice(WITH_PROBABILITIES),
    help="By default encoder if the grammar has one, else contrast.",
)
@options.formats("conllu", "json")
@options.output
@options.encoding
@options.strict
@options.jobs
def parse(
    files: Sequence[str],
    choice: GrammarChoice,
    method: str | None,
    format_: str,
    output: Path | None,
    encoding: str | None,
    strict: bool,
    jobs: int,
) -> None:
    """Give each sentence its tags and its tree, where they are empty.

    FILE is CoNLL with empty cells, or plain text with one tokenised sentence on each line. Cells
    that are filled stay as they are. Name a grammar with --grammar or --treebank.
    """
    if choice.learns_from_input:
        raise click.UsageError("Say what to learn from: --treebank SOURCE or --grammar NAME.")
    if choice.profile:
        raise click.UsageError("A profile describes another parser. Leave out --profile.")
    text = replace(FileCorpus.find(files, choice.config, encoding, strict), heads="optional")
    with (
        open_output(output, [*text.inputs, *choice.treebank]) as stream,
        text.rereadable(needed=False) as text,
        choice.scorers([Options(method=method)], text, jobs) as [scorer],
    ):
        with progress_bar(shown=not stream.isatty()) as progress:
            batches = text.batches(progress, "parsing")
            run = Parse(batches, scorer, several_files=len(text.inputs) > 1, jobs=jobs)
            stream.writelines(as_json(run) if format_ == "json" else as_conllu(run))
        text.report_problems(run.unparsable)
        if strict and run.unparsable:
            raise InputError("Refused: --strict allows no broken sentence.")
    report_warnings(run.warnings)
    left = f" Left as they were: {counted(len(run.problems), 'sentence')}." * bool(run.problems)
    say(f"Attached {run.attached:,} of {counted(run.words, 'word')}.{left}")
