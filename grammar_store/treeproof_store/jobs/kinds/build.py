"""The job that builds a grammar, and activates it unless a gate refuses it."""

from collections.abc import Collection
from importlib import import_module
from typing import TYPE_CHECKING

import msgspec

from treeproof.errors import InputError
from treeproof.formats.conll.reader import read_uploads
from treeproof.json_objects import Json
from treeproof.methods.settings import Settings
from treeproof.names import check_name
from treeproof_store.jobs.kinds.kind import JobKind

if TYPE_CHECKING:
    from treeproof_store.grammars.store import GrammarStore
    from treeproof_store.jobs.running_job import RunningJob

# The fields of the form that hold a gate's files. All other files are the treebank.
GATE_FIELDS = "gate_parse", "gate_gold"


class GateOptions(msgspec.Struct, frozen=True):
    method: str
    tolerance: float


class BuildArguments(msgspec.Struct, frozen=True):
    """These are stored by position, so their order must stay."""

    name: str
    settings: Settings
    longest_sentence: int
    gate: GateOptions | None = None


class BuildJob(JobKind[BuildArguments]):
    name = "build"
    task = "build_grammar"
    arguments = BuildArguments
    queue = "builds"
    scope = "admin"

    def prepare(self, arguments: BuildArguments, grammars: "GrammarStore") -> BuildArguments:
        check_name(arguments.name)
        return arguments

    def check_fields(self, arguments: BuildArguments, fields: Collection[str | None]) -> None:
        if arguments.gate and not {*fields} > {*GATE_FIELDS}:
            example = " ".join(f"-F {field}=@{field}.conllu" for field in ("file", *GATE_FIELDS))
            raise InputError(f"A gated build takes a form with three files. With curl: {example}")

    def warm_up(self) -> None:
        import_module("treeproof_store.grammars.builds")

    def run(self, job: "RunningJob", arguments: BuildArguments) -> Json:
        from treeproof_store.grammars import builds
        from treeproof_store.grammars.gate import Gate

        longest, gate = arguments.longest_sentence, None
        if arguments.gate:
            parse, gold = (read_uploads(job.uploads(field), longest) for field in GATE_FIELDS)
            gate = Gate(
                parse,
                gold,
                arguments.gate.method,
                arguments.gate.tolerance,
                arguments.settings.label_depth,
            )
        treebank = read_uploads(job.uploads(share=builds.READ, besides=GATE_FIELDS), longest)
        store, settings = job.stores.grammars, arguments.settings
        return builds.build(store, arguments.name, treebank, settings, job.progress, gate=gate)


BUILD = BuildJob()
