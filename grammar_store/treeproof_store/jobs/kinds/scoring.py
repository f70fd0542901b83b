"""Scoring a corpus as a job: one worker reads and writes it, and all that are idle score."""

from collections.abc import Callable
from functools import cache, partial

import msgspec

from treeproof.checking.check import Check
from treeproof.checking.outputs import as_conllu, as_json, as_ndjson
from treeproof.checking.sharding import score_shard
from treeproof.formats.conll.reader import read_uploads
from treeproof.grammar.profiles import Profile
from treeproof.grammar.results import Scorer
from treeproof.grammar.scorer import GrammarScorer
from treeproof.json_objects import Json
from treeproof.methods.options import Options
from treeproof_store.jobs.queues import Task
from treeproof_store.jobs.running import RunningJob
from treeproof_store.jobs.shards import Shards
from treeproof_store.jobs.streams import Stream

OUTPUTS = {
    "ndjson": (as_ndjson, "application/x-ndjson"),
    "json": (as_json, "application/json"),
    "conllu": (as_conllu, "text/x-conllu"),
}
_CHOICE = "choice"
# A job's result stays in Redis for days. `skipped` has the full count.
_MOST_PROBLEMS = 1000


def score(job: RunningJob, shards: Shards, arguments: Json) -> None:
    name, version, options = (arguments[key] for key in ("name", "version", "options"))
    # The helpers get this very profile, even if it is calibrated again meanwhile.
    profile = options["profile"] and Task.grammars.profile(name, version, options["profile"])
    choice = {"name": name, "version": version, "options": options}
    choice["profile"] = profile and profile.to_json()
    shards.put(_CHOICE, msgspec.json.encode(choice))
    scorer = _scorer(choice)
    batches = read_uploads(job.uploads(share=1.0, stage="scoring"), arguments["longest_sentence"])
    spread = partial(Stream(shards).map, partial(score_shard, scorer))
    check = Check(batches, scorer, several_files=job.files > 1, spread=spread)
    write, media_type = OUTPUTS[arguments["format"]]
    job.write_output(write(check), media_type)
    job.finish(
        {
            **scorer.provenance.to_json(),
            "sentences": check.sentences,
            "words": check.words,
            "flagged": check.flagged,
            "skipped": len(check.problems),
            "problems": [p.to_json(with_file=True) for p in check.problems[:_MOST_PROBLEMS]],
            "warnings": [w.to_json(with_file=True) for w in check.warnings[:_MOST_PROBLEMS]],
        }
    )


def help_to_score(shards: Shards) -> None:
    # Only when there is a shard, since the job may have ended long ago.
    scorer: Callable[[], Scorer] = cache(lambda: _scorer(msgspec.json.decode(shards.get(_CHOICE))))
    Stream(shards).help(lambda shard: score_shard(scorer(), shard))


def _scorer(choice: Json) -> Scorer:
    grammar = Task.grammars.get(choice["name"], choice["version"])
    profile = Profile.from_json(choice["profile"]) if choice["profile"] else None
    return GrammarScorer(choice["name"], grammar, Options(**choice["options"]), profile)
