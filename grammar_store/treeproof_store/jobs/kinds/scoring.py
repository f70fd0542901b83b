"""The job that scores a corpus. One worker reads and writes it, and all idle workers score."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache, partial
from importlib import import_module
from typing import TYPE_CHECKING

import msgspec

from treeproof.checking.check import Check
from treeproof.checking.outputs import as_conllu, as_json, as_ndjson
from treeproof.checking.second_opinions import FIELD, read_with_opinions
from treeproof.checking.sharding import score_shard
from treeproof.compute.process_pool import keep_to_one_core
from treeproof.errors import Remark
from treeproof.grammar.results import Scorer
from treeproof.json_objects import Json
from treeproof.methods.options import Options
from treeproof_store.jobs.kinds.kind import JobKind

if TYPE_CHECKING:
    from treeproof_store.grammars.store import GrammarStore
    from treeproof_store.jobs.running_job import RunningJob, Stores
    from treeproof_store.jobs.shards import ShardFunction
    from treeproof_store.jobs.shared_data import SharedData

# The writer and the media type of each format.
OUTPUTS = {
    "ndjson": (as_ndjson, "application/x-ndjson"),
    "json": (as_json, "application/json"),
    "conllu": (as_conllu, "text/x-conllu"),
}
# The name of the `_ScorerSetup` in the shared data.
_SCORER = "scorer"
# A summary stays in Redis for days, so it lists no more than these. `skipped` has the full count.
_MOST_PROBLEMS = 1000


class ScoringArguments(msgspec.Struct, frozen=True):
    name: str
    # None stands for the active version.
    version: str | None
    options: Options
    format: str
    longest_sentence: int


class ScoringJob(JobKind[ScoringArguments]):
    name = "scoring"
    task = "score_corpus"
    arguments = ScoringArguments
    queue = "bulk"
    scope = "score"
    helper_task = "help_score"

    def prepare(self, arguments: ScoringArguments, grammars: "GrammarStore") -> ScoringArguments:
        # The job keeps the version that is meant now, whichever becomes active later.
        version = grammars.manifest(arguments.name, arguments.version).description["version"]
        groups = arguments.options.groups and arguments.format != "conllu"
        options = replace(arguments.options, groups=groups)
        return msgspec.structs.replace(arguments, version=version, options=options)

    def pinned_version(self, arguments: ScoringArguments) -> tuple[str, str]:
        assert arguments.version, "`prepare` has chosen the version"
        return arguments.name, arguments.version

    def warm_up(self) -> None:
        import_module("treeproof.grammar.scorer")

    def run(self, job: "RunningJob", arguments: ScoringArguments) -> Json:
        name, version = self.pinned_version(arguments)
        wanted = arguments.options.profile
        profile = job.stores.grammar_cache.profile(name, version, wanted) if wanted else None
        setup = _ScorerSetup(
            name, version, arguments.options, profile.to_json() if profile else None
        )
        uploads = job.uploads(share=1.0, stage="scoring", besides=[FIELD])
        batches = read_with_opinions(uploads, job.uploads(FIELD), arguments.longest_sentence)
        several_files = sum(file.field != FIELD for file in job.files) > 1
        write, media_type = OUTPUTS[arguments.format]

        def spread(shards: Iterable[bytes]) -> Iterable[bytes]:
            return scheduler.map(partial(score_shard, check.scorer), shards)

        with job.sharded(self.helper_task) as scheduler:
            check = Check(
                batches, setup.scorer(job.stores), several_files=several_files, spread=spread
            )
            # The check has estimated the parser if it needs to, and every helper uses that.
            if (estimate := check.scorer.provenance.estimate) and not profile:
                options = replace(setup.options, estimate=estimate.token)
                setup = msgspec.structs.replace(setup, options=options)
            scheduler.shared.put(_SCORER, msgspec.json.encode(setup))
            job.write_output(write(check), media_type)
        return {
            **check.scorer.provenance.to_json(),
            "sentences": check.sentences,
            "words": check.words,
            "flagged": check.flagged,
            **remarks(check.problems, check.warnings),
        }

    def shard_function(self, shared: "SharedData", stores: "Stores") -> "ShardFunction":
        @cache
        def scorer() -> Scorer:
            return msgspec.json.decode(shared.get(_SCORER), type=_ScorerSetup).scorer(stores)

        return lambda shard: score_shard(scorer(), shard)


def remarks(problems: Sequence[Remark], warnings: Sequence[Remark]) -> Json:
    return {
        "skipped": len(problems),
        "problems": [each.to_json(with_file=True) for each in problems[:_MOST_PROBLEMS]],
        "warnings": [each.to_json(with_file=True) for each in warnings[:_MOST_PROBLEMS]],
    }


class _ScorerSetup(msgspec.Struct, frozen=True):
    """All that a helper needs to make the same scorer as the job's own worker."""

    name: str
    version: str
    options: Options
    # The profile itself, since its name may be calibrated again while the job runs.
    profile: Json | None

    def scorer(self, stores: "Stores") -> Scorer:
        from treeproof.grammar.profiles import Profile
        from treeproof.grammar.scorer import GrammarScorer

        keep_to_one_core()
        grammar = stores.grammar_cache.get(self.name, self.version)
        profile = Profile.from_json(self.profile) if self.profile else None
        return GrammarScorer(self.name, grammar, self.options, profile)


SCORING = ScoringJob()
