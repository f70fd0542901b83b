"""`treeproof grammar`"""

import sys
from pathlib import Path

import click

from treeproof.errors import InputError
from treeproof.methods.options import COUNT_KINDS
from treeproof.names import check_name
from treeproof_service.backend.factory import open_backend
from treeproof_service.backend.location import Location
from treeproof_service.cli import options
from treeproof_service.cli.commands.grammar_build import build
from treeproof_service.cli.commands.grammar_sync import collect, sync
from treeproof_service.cli.inputs.corpus import FileCorpus
from treeproof_service.cli.output import open_output, print_result
from treeproof_service.cli.render import grammar_text
from treeproof_service.config import Config

_text_or_json = options.formats("text", "json")


@click.group(commands=[build, collect, sync])
def grammar() -> None:
    """Build and manage stored grammars."""


@grammar.command("list")
@_text_or_json
@options.location
def list_(format_: str, location: Location) -> None:
    """List the grammars, each with its active version."""
    with open_backend(location, Config.from_environment()) as backend:
        print_result(backend.grammars.list(), format_, grammar_text.listing)


@grammar.command()
@click.argument("name", metavar="NAME[@VERSION]")
@_text_or_json
@options.location
def show(name: str, format_: str, location: Location) -> None:
    """Describe a grammar and list its versions."""
    with open_backend(location, Config.from_environment()) as backend:
        described = backend.grammars.show(*options.name_and_version(name))
    print_result(described, format_, grammar_text.description)


@grammar.command()
@click.argument("name", metavar="NAME[@VERSION]")
@click.option("--ngram", help='Such as "START det:DET NOUN-H".')
@click.option("--rule", help='Such as "nsubj -> det:DET NOUN-H".')
@click.option("--subrule", help='As a rule; "NOUN-H -> …" counts by head tag.')
@click.option("--bigram", help="As a subrule, with two elements.")
@click.option("--pair", help='Two tags, the left one first, such as "DET NOUN".')
@_text_or_json
@options.location
def count(name: str, format_: str, location: Location, **queries: str | None) -> None:
    """Look up how often something occurs in the treebank."""
    given = [(kind, query) for kind, query in queries.items() if query is not None]
    if len(given) != 1:
        raise click.UsageError(f"Give exactly one of --{', --'.join(COUNT_KINDS)}.")
    with open_backend(location, Config.from_environment()) as backend:
        found = backend.grammars.count(*options.name_and_version(name), *given[0])
    print_result(found, format_, grammar_text.count)


@grammar.command()
@click.argument("name")
@click.argument("version")
@_text_or_json
@options.location
def activate(name: str, version: str, format_: str, location: Location) -> None:
    """Make a version the active one."""
    with open_backend(location, Config.from_environment()) as backend:
        print_result(backend.grammars.activate(name, version), format_, grammar_text.now_active)


@grammar.command()
@click.argument("name")
@_text_or_json
@options.location
def rollback(name: str, format_: str, location: Location) -> None:
    """Go back to the version that was active before."""
    with open_backend(location, Config.from_environment()) as backend:
        print_result(backend.grammars.roll_back(name), format_, grammar_text.now_active)


@grammar.command()
@click.argument("name", metavar="NAME[@VERSION]")
@click.argument("file", required=False, type=click.Path(dir_okay=False, path_type=Path))
@options.output
@options.location
def export(name: str, file: Path | None, output: Path | None, location: Location) -> None:
    """Write a version to one file, for `import` or for the Python API."""
    if not (file or output) and sys.stdout.isatty():
        raise click.UsageError("An export is binary. Name a file to write it to.")
    with open_backend(location, Config.from_environment()) as backend:
        data = backend.grammars.export(*options.name_and_version(name))
    with open_output(file or output) as stream:
        stream.write(data)


@grammar.command("import")
@click.argument("name")
@click.argument("file")
@_text_or_json
@options.location
def import_(name: str, file: str, format_: str, location: Location) -> None:
    """Verify an exported grammar, store it and make it active."""
    config = Config.from_environment()
    files = FileCorpus.find([file], config).uploads()
    data = b"".join(chunk for upload in files for chunk in upload.chunks)
    with open_backend(location, config) as backend:
        grammars = backend.grammars  # A fault in opening the store must not be blamed on the file.
        try:
            print_result(grammars.import_(check_name(name), data), format_, grammar_text.now_active)
        except InputError as error:
            raise InputError(error.message, file=file) from error


@grammar.command()
@click.argument("name", metavar="NAME[@VERSION]")
@click.option("--profile", metavar="NAME", help="Delete only this profile.")
@options.location
def delete(name: str, profile: str | None, location: Location) -> None:
    """Delete a grammar with all its versions, or one version that is not active."""
    with open_backend(location, Config.from_environment()) as backend:
        if profile is None:
            backend.grammars.delete(*options.name_and_version(name))
        else:
            backend.grammars.delete_profile(*options.name_and_version(name), profile)
    click.echo(f"Deleted {name}." if profile is None else f"Deleted profile {profile} of {name}.")
