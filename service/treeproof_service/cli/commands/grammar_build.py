"""`treeproof grammar build`"""

from collections.abc import Sequence
from typing import Any

import click

from treeproof.errors import Remark
from treeproof.json_objects import Json
from treeproof.methods.settings import Settings
from treeproof.names import check_name
from treeproof_service.backend.factory import open_backend
from treeproof_service.backend.location import Location
from treeproof_service.backend.protocol import GateFiles, GrammarOperations, UnsupportedOptionError
from treeproof_service.cli import options
from treeproof_service.cli.inputs.corpus import FileCorpus
from treeproof_service.cli.output import print_result
from treeproof_service.cli.render import grammar_text
from treeproof_service.cli.terminal import progress_bar, report_warnings
from treeproof_service.config import Config


@click.command()
@click.argument("name")
@click.argument("sources", metavar="SOURCE...", nargs=-1, required=True)
@click.option("--simulations", is_flag=True, help="Also count simulated parses, for --formula.")
@click.option(
    "--contrast/--no-contrast",
    default=True,
    help="Train the contrast model, as by default. The counts alone take a tenth of the time.",
)
@click.option(
    "--examples/--no-examples",
    default=True,
    help="Keep the sentences to show as examples, as by default. Not for a licensed treebank.",
)
@options.encoder
@options.pos
@options.label_depth
@click.option("--longest-ngram", type=int, default=Settings.longest_ngram, show_default=True)
@options.encoding
@options.strict
@options.formats("text", "json")
@options.location
def build(
    name: str,
    sources: Sequence[str],
    encoding: str | None,
    strict: bool,
    format_: str,
    location: Location,
    **chosen: Any,
) -> None:
    """Build a version from a treebank, and make it the active one.

    SOURCE is a file, a folder, - for standard input, or a Universal Dependencies treebank such as
    ud:English-EWT or ud:English-EWT@r2.18.
    """
    check_name(name)
    config, settings = Config.from_environment(), Settings(**chosen)
    treebank = FileCorpus.find(sources, config, encoding, strict)
    with open_backend(location, config) as backend:
        result = build_version(backend.grammars, name, treebank, settings)
    print_result(result, format_, grammar_text.build)


def build_version(
    grammars: GrammarOperations,
    name: str,
    treebank: FileCorpus,
    settings: Settings,
    gate: GateFiles | None = None,
) -> Json:
    """Build under a progress bar, and print the warnings."""
    with progress_bar() as progress:
        try:
            result = grammars.build(name, treebank, settings, gate, progress)
        except UnsupportedOptionError as error:
            raise click.UsageError(str(error)) from None
    report_warnings(Remark.from_json(warning) for warning in result["warnings"])
    return result
