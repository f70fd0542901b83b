"""`treeproof compare`"""

from pathlib import Path

import click
import msgspec

from treeproof.diagrams.comparing.report import as_html
from treeproof.diagrams.reading.schemes import SCHEMES
from treeproof.errors import Remark, printable
from treeproof_service.backend.factory import open_backend
from treeproof_service.backend.location import Location
from treeproof_service.cli import options
from treeproof_service.cli.inputs.corpus import FileCorpus
from treeproof_service.cli.output import open_output
from treeproof_service.cli.render.comparison import comparison_lines
from treeproof_service.cli.terminal import report_warnings
from treeproof_service.config import Config

_FORMATS = ("text", "json", "html")
_TOP_AS_TEXT = 20
_SCHEME = click.Choice(SCHEMES)


@click.command()
@click.argument("first")
@click.argument("second")
@click.option("--first-scheme", type=_SCHEME, help="By default it is detected.")
@click.option("--second-scheme", type=_SCHEME, help="By default it is detected.")
@click.option(
    "--top",
    type=click.IntRange(min=0),
    metavar="N",
    help=f"List only the N sentences that differ most. As text, by default {_TOP_AS_TEXT}.",
)
@options.server
@options.formats(*_FORMATS)
@options.output
@options.encoding
@options.strict
def compare(
    first: str,
    second: str,
    first_scheme: str | None,
    second_scheme: str | None,
    top: int | None,
    server: str | None,
    format_: str,
    output: Path | None,
    encoding: str | None,
    strict: bool,
) -> None:
    """Compare two English parses of one text by their diagrams, in the same scheme or not."""
    if first == second == "-":
        raise click.UsageError("Only one of the parses can come from standard input.")
    format_, config = options.format_for(output, format_, _FORMATS), Config.from_environment()
    top = _TOP_AS_TEXT if top is None and format_ == "text" else top
    first_parse, second_parse = (
        FileCorpus.find([source], config, encoding, strict) for source in (first, second)
    )
    with (
        open_output(output, [*first_parse.inputs, *second_parse.inputs]) as stream,
        first_parse.rereadable(False) as first_parse,
        second_parse.rereadable(False) as second_parse,
        open_backend(Location(server), config) as backend,
    ):
        result = backend.compare(first_parse, second_parse, (first_scheme, second_scheme), top)
        names = printable(first), printable(second)
        if format_ == "json":
            stream.write(msgspec.json.encode(result) + b"\n")
        elif format_ == "html":
            stream.writelines(as_html(result, names))
        else:
            stream.write("\n".join([*comparison_lines(result, names), ""]).encode())
    report_warnings(Remark.from_json(warning) for warning in result["warnings"])
