"""`treeproof calibrate`"""

from collections.abc import Sequence

import click

from treeproof.errors import Remark
from treeproof.evaluation.samples import read_sample
from treeproof.names import check_name
from treeproof_service.backend.factory import open_backend
from treeproof_service.backend.location import Location
from treeproof_service.cli import options
from treeproof_service.cli.inputs.corpus import FileCorpus
from treeproof_service.cli.output import print_result
from treeproof_service.cli.render import grammar_text
from treeproof_service.cli.terminal import report_warnings
from treeproof_service.config import Config


@click.command()
@click.argument("profile")
@click.argument("file")
@click.option("--gold", metavar="FILE", help="The same text, with the right trees.")
@click.option("--grammar", "name", required=True, metavar="NAME[@VERSION]")
@click.option(
    "--confidence",
    metavar="KEY",
    help="The key in MISC of the parser's own confidence. By default it is found by its name.",
)
@options.second_opinion
@options.formats("text", "json")
@options.encoding
@options.strict
@options.location
def calibrate(
    profile: str,
    file: str,
    gold: str | None,
    name: str,
    confidence: str | None,
    second_opinions: Sequence[str],
    format_: str,
    encoding: str | None,
    strict: bool,
    location: Location,
) -> None:
    """Fit the probabilities and the repair threshold to one parser, and store them as PROFILE.

    FILE is about 2,000 words of that parser's output, and --gold their corrected copy. Without
    --gold, the parser's accuracy is estimated from FILE alone, which should then be longer.
    """
    check_name(profile, "profile")
    config = Config.from_environment()
    parse = FileCorpus.find([file], config, encoding, strict, second_opinions)
    corrected = (
        None if gold is None else FileCorpus.find([gold], config, encoding, strict).batches()
    )
    sample = read_sample(parse.batches(), corrected)
    with open_backend(location, config) as backend:
        made = backend.grammars.calibrate(
            *options.name_and_version(name), profile, sample.parse, sample.gold, confidence
        )
    made["warnings"] += [warning.to_json() for warning in sample.warnings]
    report_warnings([Remark.from_json(warning) for warning in made["warnings"]])
    print_result(made, format_, grammar_text.new_profile)
