"""`treeproof diagram`"""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from tempfile import NamedTemporaryFile

import click
import msgspec

from treeproof.diagrams import outputs
from treeproof.diagrams.reading.schemes import SCHEMES
from treeproof.diagrams.results import DiagramResult
from treeproof.diagrams.spacy_input import MODEL, parse_text
from treeproof.diagrams.stream import DiagramList, Diagrams, DiagramStream
from treeproof.errors import Remark, printable
from treeproof.methods.options import Options
from treeproof.progress import Progress
from treeproof_service.cli import options
from treeproof_service.cli.grammar_choice import GrammarChoice, optional_grammar_options
from treeproof_service.cli.inputs.files import Input, Reading, find_inputs, open_output
from treeproof_service.cli.terminal import progress_bar, report, say, table

_FORMATS = ("svg", "html", "json", "text")
_OTHER_PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".pdf")
# An SVG has no place for notes that a reader would see.
_MOST_NOTES = 10


@click.command()
@click.argument("files", metavar="[FILE]...", nargs=-1)
@click.option("--text", help="Parse this with spaCy, and read no file.")
@click.option("--model", default=MODEL, show_default=True, help="spaCy's model for --text.")
@click.option("--scheme", type=click.Choice(SCHEMES), help="By default it is detected.")
@optional_grammar_options
@options.method
@options.formats(*_FORMATS)
@options.output
@options.encoding
@options.strict
def diagram(
    files: Sequence[str],
    text: str | None,
    model: str,
    scheme: str | None,
    choice: GrammarChoice,
    method: str | None,
    format_: str,
    output: Path | None,
    encoding: str | None,
    strict: bool,
) -> None:
    """Draw an English parse as Reed-Kellogg diagrams.

    With a grammar, the words that it doubts are coloured.
    """
    if bool(files) == (text is not None):
        raise click.UsageError('Give either a parsed FILE or --text "A sentence."')
    if method and choice.learns_from_input:
        raise click.UsageError("--method goes with --grammar NAME or --treebank SOURCE.")
    if output and output.suffix.lower() in _OTHER_PICTURES:
        raise click.UsageError(f"Diagrams are not written as {output.suffix}. Write an .svg file.")
    format_, wanted = options.format_for(output, format_, _FORMATS), Options.choose(method)
    with ExitStack() as stack:
        inputs = find_inputs(files, choice.config)
        stream = stack.enter_context(open_output(output, [*inputs, *choice.treebank]))
        if text is not None:
            parsed = stack.enter_context(NamedTemporaryFile(prefix="treeproof-", buffering=0))
            parsed.write(parse_text(text, model))
            inputs, encoding = [Input("<text>", Path(parsed.name))], None
        parse = stack.enter_context(
            Reading(inputs, choice.config, encoding, strict).rereadable(False)
        )
        diagrams: Diagrams
        if choice.place.server and not choice.treebank:
            diagrams = _from_server(choice.place.server, parse, scheme, choice, method)
        else:
            scorer = None
            if not choice.learns_from_input:
                [scorer] = stack.enter_context(choice.scorers([wanted], parse))
            progress: Progress = stack.enter_context(progress_bar(shown=not stream.isatty()))
            batches = parse.batches(progress, "drawing")
            diagrams = DiagramStream(batches, scheme, scorer, several_files=len(inputs) > 1)
        stream.writelines(_written(diagrams, format_, inputs[0].name))
    report(diagrams.warnings)


def _from_server(
    url: str, parse: Reading, scheme: str | None, choice: GrammarChoice, method: str | None
) -> DiagramList:
    from treeproof_service.backend.remote.server import Server, form, with_query

    name, version = options.name_and_version(choice.name) if choice.name else (None, None)
    grammar = {"grammar": name, "version": version, "profile": choice.profile, "method": method}
    path = with_query("/v1/diagrams", scheme=scheme, encoding=parse.encoding, **grammar)
    answer = Server(url).ask("POST", path, *form(("file", each) for each in parse.uploads()))
    problems, warnings = (
        [Remark(**{"file": parse.inputs[0].name, **each}) for each in answer[kind]]
        for kind in ("problems", "warnings")
    )
    for problem in problems:
        say(str(problem), "yellow")
    diagrams = msgspec.convert(answer["diagrams"], list[DiagramResult])
    return DiagramList(diagrams, problems, warnings, several_files=len(parse.inputs) > 1)


def _written(diagrams: Diagrams, format_: str, file: str) -> Iterator[bytes]:
    if format_ == "json":
        return outputs.as_json(diagrams)
    if format_ == "html":
        return outputs.as_html(diagrams)
    if format_ == "text":
        return map(_as_text, diagrams)
    drawn = list(diagrams)
    notes = [Remark(note, each.line, each.file or file) for each in drawn for note in each.notes]
    for note in notes[:_MOST_NOTES]:
        say(str(note))
    if len(notes) > _MOST_NOTES:
        say(f"And {len(notes) - _MOST_NOTES:,} more notes. --format html shows them all.")
    return outputs.as_svg(drawn)


def _as_text(drawn: DiagramResult) -> bytes:
    forms = {each.id: printable(each.form) for each in drawn.placements}
    rows = [
        [
            str(each.id),
            forms[each.id],
            each.role,
            f"{forms[each.parent]} ({each.parent})" if each.parent else "-",
            each.orientation,
            "suspect" if each.id in (drawn.suspects or ()) else "",
        ]
        for each in drawn.placements
    ]
    indented = (f"    {line}" for line in [*table(rows, left=6), *drawn.notes])
    return "\n".join([printable(drawn.text), *indented, "", ""]).encode()
