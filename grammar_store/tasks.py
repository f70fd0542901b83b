"""What a worker runs. Queued jobs name these functions, so their names and arguments must stay."""

from grammar_store import builds
from grammar_store.grammars import GrammarStore
from grammar_store.running import SpooledFile, running
from treeproof.formats.reader import read_uploads
from treeproof.json_objects import Json
from treeproof.scoring.options import Settings


def build_grammar(
    name: str, files: list[SpooledFile], settings: Json, longest_sentence: int
) -> None:
    with running(files) as job:
        batches = read_uploads(job.uploads(share=builds.READ), longest_sentence)
        store = GrammarStore(job.redis)
        job.finish(builds.build(store, name, batches, Settings(**settings), job.progress))
