"""A build as a job: its files come from the spool, and idle workers help it to count."""

from functools import partial

from treeproof.formats.conll.reader import read_uploads
from treeproof.json_objects import Json
from treeproof.methods.counts.sharding import count_shard
from treeproof.methods.settings import Settings
from treeproof_store.grammars import builds
from treeproof_store.grammars.gate import Gate
from treeproof_store.grammars.store import GrammarStore
from treeproof_store.jobs.client import GATE_FIELDS
from treeproof_store.jobs.running import RunningJob
from treeproof_store.jobs.shards import Shards
from treeproof_store.jobs.streams import Stream


def build(
    job: RunningJob,
    shards: Shards,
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
    stream, store = Stream(shards), GrammarStore(job.redis)
    spread = partial(stream.map, count_shard) if stream.has_company() else None
    job.finish(builds.build(store, name, batches, settings, job.progress, gate=gate, spread=spread))
