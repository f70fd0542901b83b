"""A build as a job. Its files come from the spool."""

from treeproof.formats.conll.reader import read_uploads
from treeproof.json_objects import Json
from treeproof.methods.settings import Settings
from treeproof_store.grammars import builds
from treeproof_store.grammars.gate import Gate
from treeproof_store.grammars.store import GrammarStore
from treeproof_store.jobs.client import GATE_FIELDS
from treeproof_store.jobs.running import RunningJob


def build(
    job: RunningJob,
    name: str,
    settings: Settings,
    longest: int,
    gating: Json | None,
) -> None:
    gate = None
    if gating:
        parse, gold = (read_uploads(job.uploads(field), longest) for field in GATE_FIELDS)
        gate = Gate(parse, gold, **gating)
    batches = read_uploads(job.uploads(share=builds.READ, besides=GATE_FIELDS), longest)
    store = GrammarStore(job.redis)
    job.finish(builds.build(store, name, batches, settings, job.progress, gate=gate))
