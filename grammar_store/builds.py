"""Building a grammar into the store, for the worker and for the command line alike."""

from collections.abc import Iterable

from grammar_store import keys
from grammar_store.grammars import GrammarStore, Json
from treeproof.formats.sentence import Batch
from treeproof.scoring.grammar import learn, version_of
from treeproof.scoring.options import Progress, Settings
from treeproof.scoring.treebank import Treebank

# The share of a build's progress at which reading ends, and at which storing begins.
READ, LEARNED = 0.1, 0.95
# A job's result stays in Redis for days. `skipped` has the full count.
_MOST_PROBLEMS = 1000


def build(
    store: GrammarStore, name: str, batches: Iterable[Batch], settings: Settings, progress: Progress
) -> Json:
    """Make this treebank's grammar the active version. If anything fails, nothing has changed."""
    keys.check_name(name)
    treebank = Treebank.gather(batches)
    version = version_of(treebank, settings)
    existed = store.is_whole(name, version)
    if existed:
        store.activate(name, version)
    else:
        grammar = learn(
            treebank, settings, lambda stage, done: progress(stage, READ + (LEARNED - READ) * done)
        )
        progress("storing", LEARNED)
        store.publish(name, grammar.describe(), grammar.pack())
    return {
        "name": name,
        "version": version,
        "existed": existed,
        "sentences": len(treebank.trees),
        "words": treebank.words,
        "skipped": len(treebank.problems),
        "problems": [p.to_json(with_file=True) for p in treebank.problems[:_MOST_PROBLEMS]],
        "warnings": [warning.to_json(with_file=True) for warning in treebank.warnings],
    }
