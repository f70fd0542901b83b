"""A build as a job: its files come from the spool, and idle workers help it to count."""

from functools import partial

from grammar_store import builds
from grammar_store.gate import Gate
from grammar_store.grammars import GrammarStore
from grammar_store.jobs import GATE_FIELDS
from grammar_store.running import RunningJob
from grammar_store.shards import Shards
from grammar_store.streams import Stream
from treeproof.formats.reader import read_uploads
from treeproof.json_objects import Json
from treeproof.scoring.counts.sharding import count_shard
from treeproof.scoring.options import Settings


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
