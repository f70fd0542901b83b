"""`treeproof evaluate`"""

from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path

import click
import msgspec

from treeproof.checking.suspects import Selection
from treeproof.errors import Remark
from treeproof.evaluation.plot import KINDS, plot, require_matplotlib
from treeproof.formats.conll.pairing.pairs import pair_up
from treeproof.methods.options import FORMULAS
from treeproof.methods.registry import METHODS
from treeproof_service.cli import options
from treeproof_service.cli.grammar_choice import GrammarChoice, grammar_options
from treeproof_service.cli.inputs.corpus import FileCorpus
from treeproof_service.cli.output import open_output
from treeproof_service.cli.terminal import progress_bar, report_warnings


@click.command()
@click.argument("file")
@click.option("--gold", required=True, metavar="FILE", help="The same text, with the right trees.")
@grammar_options
@options.second_opinion
@click.option(
    "--method",
    "methods",
    type=click.Choice(METHODS),
    multiple=True,
    help="May be repeated. By default, every method that the grammar has.",
)
@click.option(
    "--formula",
    "formulas",
    type=click.Choice(FORMULAS),
    multiple=True,
    help="May be repeated. Each is tried with each of wall, all and high.",
)
@options.revisions
@click.option("--top", metavar="N|N%", help="Also split the words after the most suspect N.")
@click.option("--threshold", type=float, metavar="SCORE", help="Also split them at this score.")
@click.option(
    "--plot",
    "picture",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Also draw errors found against words reviewed, into a .svg, .png or .pdf file.",
)
@options.formats("text", "json", "svg")
@options.output
@options.encoding
@options.strict
@options.jobs
def evaluate(
    file: str,
    gold: str,
    choice: GrammarChoice,
    second_opinions: Sequence[str],
    methods: Sequence[str],
    formulas: Sequence[str],
    revisions: str,
    top: str | None,
    threshold: float | None,
    picture: Path | None,
    format_: str,
    output: Path | None,
    encoding: str | None,
    strict: bool,
    jobs: int,
) -> None:
    """Measure how well each method finds the errors in a parse."""
    from treeproof.evaluation.methods import combinations, evaluate_methods
    from treeproof_service.cli.render.evaluation import as_tables

    wanted, selection = combinations(methods, formulas, revisions), Selection.parse(top, threshold)
    if picture and picture.suffix[1:].lower() not in KINDS:
        raise click.UsageError(f"--plot takes a file ending in .{', .'.join(KINDS)}.")
    if second_opinions and not any(each.gives_probabilities for each in wanted):
        raise click.UsageError("--second-opinion goes with the method encoder or contrast.")
    if picture or format_ == "svg":
        require_matplotlib()
    parse = FileCorpus.find([file], choice.config, encoding, strict, second_opinions)
    gold_trees = FileCorpus.find([gold], choice.config, encoding, strict)
    inputs = [*parse.all_inputs, *gold_trees.inputs, *choice.treebank]
    with (
        open_output(output, inputs) as stream,
        open_output(picture, inputs) if picture else nullcontext() as image,
        parse.rereadable(choice.learns_from_input) as parse,
    ):
        read = list(parse.batches()), list(gold_trees.batches())
        pairing = pair_up(*read)
        with choice.scorers(wanted, parse, jobs) as scorers, progress_bar() as progress:
            tried = [*zip(wanted, scorers, strict=True)]
            result = evaluate_methods(*read, pairing, tried, selection, progress)
        if format_ == "text":
            stream.write("\n".join([*as_tables(result), ""]).encode())
        else:
            stream.write(
                plot(result, "svg") if format_ == "svg" else msgspec.json.encode(result) + b"\n"
            )
        if picture and image:
            image.write(plot(result, picture.suffix[1:].lower()))
    report_warnings(map(Remark.from_json, result["warnings"]))
