"""`treeproof consistency`"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
import msgspec

from treeproof.consistency import settings
from treeproof.consistency.penn import tables as head_tables
from treeproof.consistency.settings import ConsistencySettings
from treeproof_service.backend.factory import open_backend
from treeproof_service.backend.location import Location
from treeproof_service.backend.protocol import TablesFile
from treeproof_service.cli import options
from treeproof_service.cli.inputs.corpus import FileCorpus
from treeproof_service.cli.inputs.files import find_file, find_inputs, read_text
from treeproof_service.cli.output import open_output
from treeproof_service.cli.render.groups import SHOWN, groups_as_text
from treeproof_service.cli.terminal import has_colour, progress_bar, report_remarks
from treeproof_service.config import Config


def _show_tables(context: click.Context, _: click.Parameter, is_asked: bool) -> None:
    if is_asked:
        click.echo(head_tables.english(), nl=False)
        context.exit()


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option(
    "--top", type=click.IntRange(1), metavar="N", help=f"So many groups. Text shows {SHOWN}."
)
@click.option(
    "--instances",
    type=click.IntRange(1, settings.INSTANCES[-1]),
    default=ConsistencySettings.instances,
    show_default=True,
    metavar="N",
    help="How many places a variant lists in JSON and HTML.",
)
@click.option(
    "--longest",
    type=click.IntRange(1, settings.LONGEST[-1]),
    default=ConsistencySettings.longest,
    show_default=True,
    metavar="N",
    help="The most words in a nucleus.",
)
@click.option("--back-off", is_flag=True, help="Compare strings of tags, not of words.")
@click.option(
    "--annotators/--no-annotators",
    default=None,
    help="Whether two files are two annotations of one text. By default that is found out.",
)
@options.pos
@click.option("--possessives", is_flag=True, help="Penn: check the labels of possessors too.")
@click.option("--function-tags", is_flag=True, help="Penn: compare function tags too.")
@click.option("--tables", metavar="FILE", help="Penn: your own head and argument tables.")
@click.option(
    "--show-tables",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_tables,
    help="Print the English tables, to start your own from.",
)
@options.formats("text", "json", "html")
@options.output
@options.encoding
@options.strict
@options.server
def consistency(
    files: Sequence[str],
    tables: str | None,
    format_: str,
    output: Path | None,
    encoding: str | None,
    strict: bool,
    server: str | None,
    **others: Any,
) -> None:
    """Find the strings that a treebank analyses in different ways.

    FILE has Penn trees or CoNLL, or is a folder of such files, or - for standard input.
    """
    config, wanted = Config.from_environment(), ConsistencySettings(**others)
    if format_ == "text":
        wanted = replace(wanted, top=wanted.top or SHOWN)
    if wanted.annotators is None and len(files) != 2:  # Even a folder of two is one treebank.
        wanted = replace(wanted, annotators=False)
    treebank = FileCorpus(
        find_inputs(files, config, with_penn=True, strict=strict), config, encoding
    )
    own = None if tables is None else find_file(tables)
    with (
        open_output(output, [*treebank.inputs, *filter(None, [own])]) as stream,
        treebank.rereadable(format_ == "html") as treebank,
        open_backend(Location(server), config) as backend,
    ):
        own_tables = TablesFile(read_text(own), own.name) if own else None
        with progress_bar() as progress:
            report = backend.find_inconsistencies(treebank, wanted, own_tables, progress)
        report_remarks(report.problems, report.warnings, strict)
        if format_ == "json":
            stream.write(msgspec.json.encode(report) + b"\n")
        elif format_ == "html":
            from treeproof_service.cli.render import html_reports

            stream.write(html_reports.of_groups(report, treebank, wanted))
        else:
            stream.writelines(groups_as_text(report, has_colour(stream)))
