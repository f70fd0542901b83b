"""`treeproof project`"""

from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

import click
import msgspec

from treeproof.errors import InputError, Remark
from treeproof.formats.conll.reader import Upload
from treeproof.formats.decoding import unpack
from treeproof.projection import settings
from treeproof.projection.settings import PACKS, ProjectionSettings
from treeproof_service.backend.factory import open_backend
from treeproof_service.backend.location import Location
from treeproof_service.cli import options
from treeproof_service.cli.inputs.files import InputFile, find_file
from treeproof_service.cli.output import open_output
from treeproof_service.cli.render.projection import summary_lines
from treeproof_service.cli.terminal import progress_bar, report_remarks, report_warnings, say
from treeproof_service.config import Config

_DEFAULT = ProjectionSettings()


@click.command()
@click.option("--source", required=True, metavar="FILE", help="Trees of the known language.")
@click.option("--target", required=True, metavar="FILE", help="Their translations, tagged.")
@click.option("--forward", metavar="FILE", help="Links in Pharaoh format. By default, eflomal's.")
@click.option("--reverse", metavar="FILE", help="Those of the other direction, as source-target.")
@click.option("--count-from", type=click.IntRange(0, 1), help="The index of a first word in links.")
@click.option(
    "--swapped", type=click.Choice(settings.SWAPPED), help="Whose links are target-source."
)
@click.option(
    "--rules", default="ud", show_default=True, metavar="PACK", help="ud, pl or a file of your own."
)
@click.option("--valency", metavar="FILE", help="The frames of verbs, for their arguments' labels.")
@click.option(
    "--skip",
    multiple=True,
    metavar="STAGE,...",
    help=f"Leave out some of: {', '.join(settings.STAGES)}.",
)
@click.option(
    "-k",
    "--k",
    type=click.IntRange(1, settings.MOST_TREES),
    default=_DEFAULT.k,
    show_default=True,
    help="How many of each sentence's best trees EM selection learns from.",
)
@click.option(
    "--types",
    type=click.Choice(settings.TYPES),
    default=_DEFAULT.types,
    show_default=True,
    help="What the type of an arc is made of, beside its label.",
)
@options.encoder
@click.option("--filter", is_flag=True, help="Drop the poor trees.")
@click.option(
    "--min-confidence",
    type=click.FloatRange(0, 1),
    help=f"Filter, and drop the trees below this, not {settings.MIN_CONFIDENCE}.",
)
@click.option("--gold", metavar="FILE", help="Report each stage's accuracy against these trees.")
@click.option(
    "--summary",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the counts and figures here too, as JSON.",
)
@options.formats("conllu")
@options.output
@options.encoding
@options.strict
@options.jobs
@options.server
def project(
    rules: str,
    skip: tuple[str, ...],
    summary: Path | None,
    format_: str,
    output: Path | None,
    encoding: str | None,
    strict: bool,
    jobs: int,
    server: str | None,
    **others: Any,
) -> None:
    """Give translations the trees of their originals: a first treebank for a new language."""
    if rules not in PACKS and not Path(rules).exists():
        raise InputError(f"No such rule pack. Give a file, or {' or '.join(PACKS)}.", file=rules)
    others["rules"] = None if rules in PACKS else rules
    paths = {name: others.pop(name) for name in settings.FILES}
    inputs = {name: find_file(path) for name, path in paths.items() if path is not None}
    if sum(source.path is None for source in inputs.values()) > 1:
        raise click.UsageError("Only one of the files can come from standard input.")
    if summary and summary.resolve() == (output or Path("-")).resolve():
        raise click.UsageError("--summary must name another file than the output.")
    stages = settings.stages_in(skip)
    wanted = ProjectionSettings(rules=rules if rules in PACKS else None, skip=stages, **others)
    wanted.check_files(inputs)

    with ExitStack() as stack:
        stream = stack.enter_context(open_output(output, [*inputs.values()]))
        notes = stack.enter_context(open_output(summary, [*inputs.values()])) if summary else None
        uploads = {name: _upload(stack, source, encoding) for name, source in inputs.items()}
        config = Config.from_environment()
        backend = stack.enter_context(open_backend(Location(server), config, processes=jobs))
        on_problems = partial(report_remarks, warnings=[], strict=strict)
        with progress_bar() as progress:
            result, conllu = backend.project(uploads, wanted, on_problems, progress)
        stream.writelines(conllu)
        if notes:
            notes.write(msgspec.json.encode(result) + b"\n")
    report_warnings(Remark.from_json(warning) for warning in result["warnings"])
    say("\n".join(summary_lines(result, wanted)), lines=True)


def _upload(stack: ExitStack, source: InputFile, encoding: str | None) -> Upload:
    return Upload(unpack(stack.enter_context(source.open())), source.name, encoding)
