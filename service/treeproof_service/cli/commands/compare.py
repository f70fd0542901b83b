"""`treeproof compare`"""

from collections.abc import Iterator
from pathlib import Path

import click
import msgspec

from treeproof.diagrams.comparing import comparison
from treeproof.diagrams.comparing.report import Names, as_html, figure_rows, summary_line, word_rows
from treeproof.diagrams.reading.schemes import SCHEMES
from treeproof.errors import Remark, printable
from treeproof.json_objects import Json
from treeproof_service.cli import options
from treeproof_service.cli.inputs.files import Reading, find_inputs, open_output
from treeproof_service.cli.terminal import report, say, table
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
    ours, theirs = (
        Reading(find_inputs([source], config), config, encoding, strict)
        for source in (first, second)
    )
    with (
        open_output(output, [*ours.inputs, *theirs.inputs]) as stream,
        ours.rereadable(False) as ours,
        theirs.rereadable(False) as theirs,
    ):
        if server:
            query = {"first_scheme": first_scheme, "second_scheme": second_scheme, "top": top}
            result = _from_server(server, ours, theirs, query)
        else:
            schemes = first_scheme, second_scheme
            result = comparison.compare(ours.batches(), theirs.batches(), schemes, top)
        names = printable(first), printable(second)
        if format_ == "json":
            stream.write(msgspec.json.encode(result) + b"\n")
        elif format_ == "html":
            stream.writelines(as_html(result, names))
        else:
            stream.write("\n".join([*_as_text(result, names), ""]).encode())
    report(Remark(**warning) for warning in result["warnings"])


def _from_server(url: str, first: Reading, second: Reading, query: Json) -> Json:
    from treeproof_service.backend.remote.server import Server, form, with_query

    sides = {"first": first, "second": second}
    files = ((field, upload) for field, side in sides.items() for upload in side.uploads())
    path = with_query("/v1/comparisons", encoding=first.encoding, **query)
    result = Server(url).ask("POST", path, *form(files))
    for problem in result["problems"]:
        say(str(Remark(**problem)), "yellow")
    return result


def _as_text(result: Json, names: Names) -> Iterator[str]:
    yield from table(figure_rows(result))
    yield f"\n{summary_line(result)}"
    for difference in result["differences"]:
        yield f"\n{names[0]}:{difference['first'][0]['line']}: {printable(difference['text'])}"
        rows = [[*map(printable, row)] for row in word_rows(difference, names)]
        yield from (f"    {line}" for line in table(rows, left=3))
