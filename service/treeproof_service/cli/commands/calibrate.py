"""`treeproof calibrate`"""

import click

from treeproof.errors import Remark
from treeproof.formats.conll.pairing import pair_up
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
@options.gold
@click.option("--grammar", "name", required=True, metavar="NAME[@VERSION]")
@click.option(
    "--confidence",
    metavar="KEY",
    help="The key in MISC of the parser's own confidence. By default it is found by its name.",
)
@options.formats("text", "json")
@options.encoding
@options.strict
@options.location
def calibrate(
    profile: str,
    file: str,
    gold: str,
    name: str,
    confidence: str | None,
    format_: str,
    encoding: str | None,
    strict: bool,
    location: Location,
) -> None:
    """Fit the probabilities and the repair threshold to one parser, and store them as PROFILE.

    FILE is about 2,000 words of that parser's output, and --gold their corrected copy.
    """
    check_name(profile, "profile")
    config = Config.from_environment()
    sides = [FileCorpus.find([side], config, encoding, strict) for side in (file, gold)]
    pairs = pair_up(*(side.batches() for side in sides)).pairs
    with open_backend(location, config) as backend:
        made = backend.grammars.calibrate(
            *options.name_and_version(name), profile, pairs, confidence
        )
    report_warnings([Remark(**warning) for warning in made["warnings"]])
    print_result(made, format_, grammar_text.new_profile)
