"""`treeproof filter`"""

import tempfile
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path

import click

from treeproof.checking.check import Check
from treeproof.checking.filtering import Filter, Tally
from treeproof.checking.suspects import Amount
from treeproof.errors import counted
from treeproof.methods.options import Options
from treeproof_service.cli import options
from treeproof_service.cli.grammar_choice import GrammarChoice, grammar_options
from treeproof_service.cli.inputs.corpus import FileCorpus
from treeproof_service.cli.output import open_output
from treeproof_service.cli.terminal import progress_bar, report_warnings, say


@click.command("filter")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@grammar_options
@click.option("--keep", required=True, metavar="N%", help="The share of the words to keep.")
@click.option(
    "--rejected",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the other sentences here, and the broken ones.",
)
@click.option(
    "--any-length",
    is_flag=True,
    help="Keep the best sentences whatever their length. They will be short ones.",
)
@options.second_opinion
@options.method
@options.formula
@options.formats("conllu")
@options.output
@options.encoding
@options.strict
@options.jobs
def filter(
    files: Sequence[str],
    choice: GrammarChoice,
    keep: str,
    rejected: Path | None,
    any_length: bool,
    second_opinions: Sequence[str],
    method: str | None,
    formula: str,
    format_: str,
    output: Path | None,
    encoding: str | None,
    strict: bool,
    jobs: int,
) -> None:
    """Keep the sentences with the fewest expected errors, at the input's own lengths."""
    if not keep.endswith("%"):
        raise click.UsageError("--keep takes a share of the words, such as 80%.")
    if rejected and rejected.resolve() == (output or Path("-")).resolve():
        raise click.UsageError("--rejected must name another file than the output.")
    share, wanted = (
        float(Amount.parse(keep).value),
        Options.choose(method, formula, revisions="none"),
    )
    parse = FileCorpus.find(files, choice.config, encoding, strict, second_opinions)
    inputs = [*parse.all_inputs, *choice.treebank]
    with (
        open_output(output, inputs) as stream,
        open_output(rejected, inputs) if rejected else nullcontext() as rest,
        parse.rereadable() as parse,
        choice.scorers([wanted], parse, jobs) as [scorer],
        tempfile.TemporaryFile() as notes,
    ):
        with progress_bar() as progress:
            run = Check(parse.batches(progress, "scoring"), scorer, jobs=jobs)
            split = Filter(run, share, notes, by_length=not any_length)
        with progress_bar(shown=not stream.isatty()) as progress:
            for good, bad in split.divide(parse.quiet_batches(progress, "writing")):
                stream.write(good)
                if rest:
                    rest.write(bad)
    report_warnings(run.warnings)
    broken = f", and {counted(len(run.problems), 'broken one')}" if run.problems else ""
    say(f"Kept {_size(split.kept)}. Rejected {_size(split.rejected)}{broken}.")


def _size(tally: Tally) -> str:
    mean = f", {tally.words / tally.sentences:.1f} a sentence" if tally.sentences else ""
    return f"{counted(tally.sentences, 'sentence')} ({counted(tally.words, 'word')}{mean})"
