"""`treeproof pack`"""

import sys

import click

from treeproof.errors import counted, printable
from treeproof.formats.conll.reader import Upload
from treeproof.formats.decoding import unpack
from treeproof.projection.rules import loading, self_test
from treeproof.projection.rules.files import pack_text
from treeproof.projection.settings import PACKS
from treeproof_service.cli import options
from treeproof_service.cli.inputs.files import find_file

_FAILED = 1


@click.group()
def pack() -> None:
    """Write and test the rule packs of `project`."""


@pack.command()
@click.argument("name", type=click.Choice(PACKS))
def show(name: str) -> None:
    """Print a shipped pack, to read or to copy."""
    click.echo(loading.shipped_text(name).encode(), nl=False)


@pack.command()
@click.argument("name", metavar="PACK")
@options.encoding
def test(name: str, encoding: str | None) -> None:
    """Run each rule of a pack on its example. PACK is ud, pl or a file."""
    if name in PACKS:
        rules = loading.shipped(name)
    else:
        source = find_file(name)
        with source.open() as stream:
            rules = loading.load(*pack_text(Upload(unpack(stream), source.name, encoding)))
    failures = [*self_test.failures(rules)]
    for failure in failures:
        click.echo(printable(str(failure)))
    click.echo(f"{counted(len(rules.own), 'rule')}, {counted(len(failures), 'failure')}.")
    sys.exit(_FAILED if failures else 0)
