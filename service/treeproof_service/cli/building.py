"""Building a stored grammar from a command: in this process, or as a job of a server."""

from itertools import chain
from typing import TYPE_CHECKING

import click

from treeproof.errors import Remark
from treeproof.json_objects import Json
from treeproof.methods.settings import Settings
from treeproof.progress import Progress
from treeproof_service.backend.remote.grammars import RemoteGrammars
from treeproof_service.cli.inputs.declarations import DeclaredGate
from treeproof_service.cli.inputs.files import Reading, find_inputs
from treeproof_service.cli.terminal import progress_bar, report, report_remarks

if TYPE_CHECKING:
    from treeproof_service.backend.local.grammars import LocalGrammars


def build(
    grammars: "LocalGrammars | RemoteGrammars",
    name: str,
    treebank: Reading,
    settings: Settings,
    gate: DeclaredGate | None = None,
) -> Json:
    with progress_bar() as progress:
        if isinstance(grammars, RemoteGrammars):
            result = _on_server(grammars, name, treebank, settings, gate, progress)
        else:
            result = _here(grammars, name, treebank, settings, gate, progress)
    report([Remark(**warning) for warning in result["warnings"]])
    return result


def _here(
    grammars: "LocalGrammars",
    name: str,
    treebank: Reading,
    settings: Settings,
    declared: DeclaredGate | None,
    progress: Progress,
) -> Json:
    from treeproof_store.grammars import builds
    from treeproof_store.grammars.gate import Gate

    gate = None
    if declared:
        parse, gold = (side.batches() for side in _held_out(declared, treebank))
        gate = Gate(parse, gold, declared.method, declared.tolerance)
    batches = treebank.batches(lambda stage, done: progress(stage, builds.READ * done))
    return builds.build(grammars.store, name, batches, settings, progress, gate=gate)


def _on_server(
    grammars: RemoteGrammars,
    name: str,
    treebank: Reading,
    settings: Settings,
    gate: DeclaredGate | None,
    progress: Progress,
) -> Json:
    if treebank.strict:
        raise click.UsageError("--strict does not go with --server, whose builds skip.")
    parts = [(("file", upload) for upload in treebank.uploads(progress, "uploading"))]
    query: Json = {"encoding": treebank.encoding}
    if gate:
        parse, gold = _held_out(gate, treebank)
        parts.append(("gate_parse", upload) for upload in parse.uploads())
        parts.append(("gate_gold", upload) for upload in gold.uploads())
        query |= {"gate": gate.method, "tolerance": gate.tolerance}
    result = grammars.build(name, chain(*parts), settings, progress, **query)
    report_remarks(result["problems"], [], strict=False)
    return result


def _held_out(gate: DeclaredGate, treebank: Reading) -> list[Reading]:
    config = treebank.config
    return [
        Reading(find_inputs([side], config), config, treebank.encoding)
        for side in (gate.parse, gate.gold)
    ]
