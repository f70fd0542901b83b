"""`treeproof grammar`"""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from treeproof.errors import InputError
from treeproof.methods.options import COUNT_KINDS
from treeproof.methods.settings import Settings
from treeproof.names import check_name
from treeproof_service.cli import building, options
from treeproof_service.cli.commands.grammar_sync import collect, sync
from treeproof_service.cli.inputs.files import Reading, find_inputs, open_output
from treeproof_service.cli.render import grammar_text
from treeproof_service.cli.stores import Place, open_grammars
from treeproof_service.cli.terminal import print_result
from treeproof_service.config import Config

_text_or_json = options.formats("text", "json")


@click.group(commands=[collect, sync])
def grammar() -> None:
    """Build and manage stored grammars."""


@grammar.command()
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
@options.pos
@click.option("--longest-ngram", type=int, default=Settings.longest_ngram, show_default=True)
@options.encoding
@options.strict
@_text_or_json
@options.place
def build(
    name: str,
    sources: Sequence[str],
    encoding: str | None,
    strict: bool,
    format_: str,
    place: Place,
    **chosen: Any,
) -> None:
    """Build a version from a treebank, and make it the active one.

    SOURCE is a file, a folder, - for standard input, or a Universal Dependencies treebank such as
    ud:English-EWT or ud:English-EWT@r2.16.
    """
    check_name(name)
    config, settings = Config.from_environment(), Settings(**chosen)
    treebank = Reading(find_inputs(sources, config), config, encoding, strict)
    with open_grammars(place, config) as grammars:
        result = building.build(grammars, name, treebank, settings)
    print_result(result, format_, grammar_text.build)


@grammar.command("list")
@_text_or_json
@options.place
def list_(format_: str, place: Place) -> None:
    """List the grammars, each with its active version."""
    with open_grammars(place, Config.from_environment()) as grammars:
        print_result(grammars.list(), format_, grammar_text.listing)


@grammar.command()
@click.argument("name", metavar="NAME[@VERSION]")
@_text_or_json
@options.place
def show(name: str, format_: str, place: Place) -> None:
    """Describe a grammar and list its versions."""
    with open_grammars(place, Config.from_environment()) as grammars:
        print_result(
            grammars.show(*options.name_and_version(name)), format_, grammar_text.description
        )


@grammar.command()
@click.argument("name", metavar="NAME[@VERSION]")
@click.option("--ngram", help='Such as "START det:DET NOUN-H".')
@click.option("--rule", help='Such as "nsubj -> det:DET NOUN-H".')
@click.option("--subrule", help='As a rule; "NOUN-H -> …" counts by head tag.')
@click.option("--bigram", help="As a subrule, with two elements.")
@click.option("--pair", help='Two tags, the left one first, such as "DET NOUN".')
@_text_or_json
@options.place
def count(name: str, format_: str, place: Place, **queries: str | None) -> None:
    """Look up how often something occurs in the treebank."""
    given = [(kind, query) for kind, query in queries.items() if query is not None]
    if len(given) != 1:
        raise click.UsageError(f"Give exactly one of --{', --'.join(COUNT_KINDS)}.")
    with open_grammars(place, Config.from_environment()) as grammars:
        found = grammars.count(*options.name_and_version(name), *given[0])
    print_result(found, format_, grammar_text.count)


@grammar.command()
@click.argument("name")
@click.argument("version")
@_text_or_json
@options.place
def activate(name: str, version: str, format_: str, place: Place) -> None:
    """Make a version the active one."""
    with open_grammars(place, Config.from_environment()) as grammars:
        print_result(grammars.activate(name, version), format_, grammar_text.now_active)


@grammar.command()
@click.argument("name")
@_text_or_json
@options.place
def rollback(name: str, format_: str, place: Place) -> None:
    """Go back to the version that was active before."""
    with open_grammars(place, Config.from_environment()) as grammars:
        print_result(grammars.roll_back(name), format_, grammar_text.now_active)


@grammar.command()
@click.argument("name", metavar="NAME[@VERSION]")
@click.argument("file", required=False, type=click.Path(dir_okay=False, path_type=Path))
@options.output
@options.place
def export(name: str, file: Path | None, output: Path | None, place: Place) -> None:
    """Write a version to one file, for `import` or for the Python API."""
    if not (file or output) and sys.stdout.isatty():
        raise click.UsageError("An export is binary. Name a file to write it to.")
    with open_grammars(place, Config.from_environment()) as grammars:
        data = grammars.export(*options.name_and_version(name))
    with open_output(file or output) as stream:
        stream.write(data)


@grammar.command("import")
@click.argument("name")
@click.argument("file")
@_text_or_json
@options.place
def import_(name: str, file: str, format_: str, place: Place) -> None:
    """Verify an exported grammar, store it and make it active."""
    config = Config.from_environment()
    files = Reading(find_inputs([file], config), config).uploads()
    data = b"".join(chunk for upload in files for chunk in upload.chunks)
    with open_grammars(place, config) as grammars:
        try:
            print_result(grammars.import_(check_name(name), data), format_, grammar_text.now_active)
        except InputError as error:
            raise InputError(error.message, file=file) from error


@grammar.command()
@click.argument("name", metavar="NAME[@VERSION]")
@click.option("--profile", metavar="NAME", help="Delete only this profile.")
@options.place
def delete(name: str, profile: str | None, place: Place) -> None:
    """Delete a grammar with all its versions, or one version that is not active."""
    with open_grammars(place, Config.from_environment()) as grammars:
        if profile is None:
            grammars.delete(*options.name_and_version(name))
        else:
            grammars.delete_profile(*options.name_and_version(name), profile)
    click.echo(f"Deleted {name}." if profile is None else f"Deleted profile {profile} of {name}.")
