"""`treeproof grammar sync` and `treeproof grammar collect`"""

import sys
from collections.abc import Sequence

import click

from treeproof.errors import InputError
from treeproof.json_objects import Json
from treeproof_service.backend.factory import open_backend
from treeproof_service.backend.location import Location
from treeproof_service.backend.protocol import GateFiles
from treeproof_service.cli import options
from treeproof_service.cli.commands.grammar_build import build_version
from treeproof_service.cli.inputs.corpus import FileCorpus
from treeproof_service.cli.inputs.declarations import GrammarDeclaration, read_declarations
from treeproof_service.cli.output import print_result
from treeproof_service.cli.render import grammar_text
from treeproof_service.cli.terminal import say
from treeproof_service.config import Config

GATE_REFUSED, FAILED = 1, 2


@click.command()
@click.argument("file", default="grammars.toml")
@click.option(
    "--collect/--no-collect", default=True, help="Delete old versions afterwards, as by default."
)
@options.formats("text", "json")
@options.location
def sync(file: str, collect: bool, format_: str, location: Location) -> None:
    """Bring the store in line with a file that declares its grammars.

    Only those that have changed are built. Exits 1 if a gate refused a version, and 2 if a build
    failed; the other grammars are synced all the same.
    """
    config, outcomes = Config.from_environment(), []
    declarations = read_declarations(file)
    with open_backend(location, config) as backend:
        grammars = backend.grammars
        for name, declared in declarations.items():
            outcome: Json = {"name": name, "build": None, "deleted": [], "error": None}
            try:
                treebank = FileCorpus.find(declared.sources, config, declared.encoding)
                gate = _gate_files(declared, config)
                built = build_version(grammars, name, treebank, declared.settings, gate)
                outcome |= {"outcome": _outcome(built), "build": built}
                if collect and declared.keep:
                    outcome["deleted"] = grammars.collect(name, declared.keep)["deleted"]
            except (InputError, OSError) as error:
                outcome |= {"outcome": "failed", "error": str(error)}
                say(f"{name}: {error}", "red")
            outcomes.append(outcome)
            if format_ == "text" and outcome["build"]:
                print_result(outcome, format_, grammar_text.synced)
    if format_ == "json":
        print_result({"grammars": outcomes}, format_, grammar_text.synced)
    found = {outcome["outcome"] for outcome in outcomes}
    sys.exit(FAILED if "failed" in found else GATE_REFUSED if "refused" in found else 0)


def _gate_files(declared: GrammarDeclaration, config: Config) -> GateFiles | None:
    if not (gate := declared.gate):
        return None
    parse = FileCorpus.find([gate.parse], config, declared.encoding)
    gold = FileCorpus.find([gate.gold], config, declared.encoding)
    return GateFiles(parse, gold, gate.method, gate.tolerance)


def _outcome(built: Json) -> str:
    if not built["active"]:
        return "refused"
    if not built["existed"]:
        return "built"
    return "unchanged" if built["previous"] == built["version"] else "activated"


@click.command()
@click.argument("names", metavar="[NAME]...", nargs=-1)
@click.option(
    "--keep",
    type=click.IntRange(2),
    default=3,
    show_default=True,
    help="So many of the versions that were active last.",
)
@click.option("--dry-run", is_flag=True, help="Only say what would be deleted.")
@options.formats("text", "json")
@options.location
def collect(
    names: Sequence[str], keep: int, dry_run: bool, format_: str, location: Location
) -> None:
    """Delete old versions, of all grammars unless some are named.

    The active version, the rollback target, the newest and any in use always stay.
    """
    with open_backend(location, Config.from_environment()) as backend:
        grammars = backend.grammars
        names = names or [grammar["name"] for grammar in grammars.list()["grammars"]]
        results = [grammars.collect(name, keep, dry_run=dry_run) for name in names]
    print_result({"grammars": results, "dry_run": dry_run}, format_, grammar_text.collected)
