"""`treeproof repair`"""

from collections.abc import Sequence
from pathlib import Path

import click

from treeproof.audit.rules.ud import validator_for
from treeproof.checking.repair import Repair, as_conllu, as_json, require_same_scheme
from treeproof.errors import counted
from treeproof.methods.options import WITH_PROBABILITIES, Options
from treeproof_service.cli import options
from treeproof_service.cli.grammar_choice import GrammarChoice, grammar_options
from treeproof_service.cli.inputs.corpus import FileCorpus
from treeproof_service.cli.output import open_output
from treeproof_service.cli.render.suspects import changes_as_text
from treeproof_service.cli.terminal import has_colour, progress_bar, report_warnings, say


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@grammar_options
@options.second_opinion
@click.option(
    "--method",
    type=click.Choice(WITH_PROBABILITIES),
    help="By default encoder if the grammar has one, else contrast.",
)
@click.option("--dry-run", is_flag=True, help="List the changes, and write no repaired file.")
@click.option(
    "--lead",
    type=click.FloatRange(0, 1, min_open=True),
    help="By how much a revision must be likelier than the parse. By default it suits the parser.",
)
@click.option("--force", is_flag=True, help="Repair input that seems to be in another scheme.")
@options.rules
@options.lang
@options.formats("conllu", "text", "json")
@options.output
@options.encoding
@options.strict
@options.jobs
def repair(
    files: Sequence[str],
    choice: GrammarChoice,
    second_opinions: Sequence[str],
    method: str | None,
    dry_run: bool,
    lead: float | None,
    force: bool,
    rules: str | None,
    lang: str | None,
    format_: str,
    output: Path | None,
    encoding: str | None,
    strict: bool,
    jobs: int,
) -> None:
    """Apply the revisions that are sure, and record each in MISC.

    As text or JSON, it lists the changes in place of the repaired file.
    """
    if dry_run and format_ == "conllu":
        if output:
            say(f"A dry run leaves {output} alone. To write the list there, add --format text.")
        format_, output = "text", None
    validator = validator_for(rules, lang)
    parse = FileCorpus.find(files, choice.config, encoding, strict, second_opinions)
    with (
        open_output(output, [*parse.all_inputs, *choice.treebank]) as stream,
        parse.rereadable() as parse,
        choice.scorers([Options(method=method)], parse, jobs) as [scorer],
        progress_bar(shown=not stream.isatty()) as progress,
    ):
        if not force:
            require_same_scheme(parse.quiet_batches(progress, "reading"), scorer)
        batches = parse.batches(progress, "repairing")
        run = Repair(
            batches,
            scorer,
            lead,
            several_files=len(parse.inputs) > 1,
            jobs=jobs,
            validator=validator,
        )
        if format_ == "text":
            stream.writelines(changes_as_text(run, has_colour(stream)))
        else:
            stream.writelines(as_json(run) if format_ == "json" else as_conllu(run))
    report_warnings(run.warnings, run.scorer.provenance)
    if run.conclusion:
        say(run.conclusion)
    done = "Repaired" if format_ == "conllu" else "Would repair"
    withheld = f" The UD rules forbade {run.withheld:,} more." * bool(run.withheld)
    say(f"{done} {run.changed:,} of {counted(run.words, 'word')}.{withheld}")
