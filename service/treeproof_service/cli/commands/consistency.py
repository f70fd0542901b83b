"""`treeproof consistency`"""

import gc
from collections.abc import Sequence
from dataclasses import asdict, replace
from itertools import chain
from pathlib import Path
from typing import Any

import click
import msgspec

from treeproof.consistency import settings
from treeproof.consistency.groups import ConsistencyReport
from treeproof.consistency.penn import tables as head_tables
from treeproof.consistency.settings import ConsistencySettings
from treeproof.formats.conll.reader import Upload
from treeproof_service.backend.remote.server import Server, form, with_query
from treeproof_service.cli import options
from treeproof_service.cli.inputs.files import (
    Input,
    Reading,
    find_file,
    find_inputs,
    open_output,
    read_text,
)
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
    help="How many places a variant lists in JSON.",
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
    if wanted.annotators is None and len(files) != 2:  # A folder is one treebank.
        wanted = replace(wanted, annotators=False)
    reading = Reading(find_inputs(files, config, with_penn=True), config, encoding)
    own = None if tables is None else find_file(tables)
    with (
        open_output(output, [*reading.inputs, *filter(None, [own])]) as stream,
        reading.rereadable(format_ == "html") as reading,
    ):
        report = _on_server(server, reading, wanted, own) if server else _here(reading, wanted, own)
        report_remarks(report.problems, report.warnings, strict)
        if format_ == "json":
            stream.write(msgspec.json.encode(report) + b"\n")
        elif format_ == "html":
            from treeproof_service.cli.render import html_reports

            stream.write(html_reports.of_groups(report, reading, wanted.pos))
        else:
            stream.writelines(groups_as_text(report, has_colour(stream)))


def _here(reading: Reading, wanted: ConsistencySettings, own: Input | None) -> ConsistencyReport:
    from treeproof.consistency.reading import read_trees
    from treeproof.consistency.report import find_groups

    tables = head_tables.Tables(read_text(own), own.name) if own else None
    # Millions of nodes stay until the end, and the collector would look at them again and again.
    gc.disable()
    try:
        with progress_bar() as progress:
            trees = read_trees(reading.uploads(progress), reading.config.max_sentence_words)
            progress("comparing", 0.0)
            return find_groups(trees, wanted, tables)
    finally:
        gc.enable()


def _on_server(
    url: str, reading: Reading, wanted: ConsistencySettings, own: Input | None
) -> ConsistencyReport:
    tables = [("tables", Upload([read_text(own).encode()], own.name))] if own else []
    parts = chain(tables, (("file", upload) for upload in reading.uploads()))
    path = with_query("/v1/consistency", **asdict(wanted), encoding=reading.encoding)
    return msgspec.convert(Server(url).ask("POST", path, *form(parts)), ConsistencyReport)
