"""The job that parses a corpus, on one worker."""

from typing import TYPE_CHECKING

from treeproof.checking.parse import Parse, as_conllu, as_json
from treeproof.formats.conll.reader import read_uploads
from treeproof.json_objects import Json
from treeproof_store.jobs.kinds.scoring import OUTPUTS, ScoringArguments, ScoringJob, remarks

if TYPE_CHECKING:
    from treeproof_store.jobs.running_job import RunningJob


class ParsingJob(ScoringJob):
    """It takes the same arguments as a scoring, and keeps its version in the same way."""

    name = "parsing"
    task = "parse_corpus"
    helper_task = ""

    def run(self, job: "RunningJob", arguments: ScoringArguments) -> Json:
        from treeproof.grammar.scorer import GrammarScorer

        name, version = self.pinned_version(arguments)
        scorer = GrammarScorer(name, job.stores.grammar_cache.get(name, version), arguments.options)
        uploads = job.uploads(share=1.0, stage="parsing")
        batches = read_uploads(uploads, arguments.longest_sentence, "optional")
        run = Parse(batches, scorer, several_files=len(job.files) > 1)
        write = as_json if arguments.format == "json" else as_conllu
        job.write_output(write(run), OUTPUTS[arguments.format][1])
        return run.summary() | {"sentences": run.sentences} | remarks(run.problems, run.warnings)


PARSING = ParsingJob()
