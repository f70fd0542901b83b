"""What a worker runs. Queued jobs name these functions, so their names and arguments must stay."""

import msgspec

from treeproof.audit.audit import READ, audit
from treeproof.audit.predictions import learn_sequentially
from treeproof.audit.settings import AuditSettings
from treeproof.formats.conll.reader import read_uploads
from treeproof.json_objects import Json
from treeproof.methods.settings import Settings
from treeproof.projection.passes import Passes
from treeproof.projection.pipeline import Projection
from treeproof.projection.settings import FILES, ProjectionSettings
from treeproof_store.jobs.kinds import build, review, scoring, training
from treeproof_store.jobs.running import SpooledFile, running
from treeproof_store.jobs.shards import joined, sharded


def build_grammar(
    name: str,
    files: list[SpooledFile],
    settings: Json,
    longest_sentence: int,
    gate: Json | None = None,
) -> None:
    with running(files) as job:
        build.build(job, name, Settings(**settings), longest_sentence, gate)


def help_count(name: str, pass_name: str) -> None:
    """Builds are not sharded, but one that the first release ran may have left this queued."""


def score_corpus(files: list[SpooledFile], arguments: Json) -> None:
    with running(files) as job, sharded("help_score") as shards:
        scoring.score(job, shards, arguments)


def help_score(name: str, pass_name: str) -> None:
    scoring.help_to_score(joined(name))


def train_for_inception(files: list[SpooledFile], arguments: Json) -> None:
    with running(files) as job:
        training.train(job, **arguments)


def audit_treebank(files: list[SpooledFile], arguments: Json) -> None:
    with running(files) as job:
        batches = read_uploads(job.uploads(share=READ), arguments["longest_sentence"])
        settings = AuditSettings(**arguments["settings"])
        findings = audit(
            batches, settings, learn_sequentially, job.progress, arguments["most_words"]
        )
        job.write_output([msgspec.json.encode(findings), b"\n"], "application/json")
        job.finish(findings.summary)


def prepare_review(files: list[SpooledFile], arguments: Json) -> None:
    with running(files) as job:
        review.prepare_review(job, **arguments)


def project(files: list[SpooledFile], arguments: Json) -> None:
    with running(files) as job, sharded("help_project") as shards:
        uploads = {field: upload for field in FILES for upload in job.uploads(field)}
        settings, longest = (
            ProjectionSettings(**arguments["settings"]),
            arguments["longest_sentence"],
        )
        projection = Projection(uploads, settings, shards, longest, job.progress)
        summary = projection.run()
        job.write_output(projection.output(), "text/x-conllu; charset=utf-8")
        job.finish(summary)


def help_project(name: str, pass_name: str) -> None:
    shards = joined(name)
    shards.help(Passes(shards), pass_name)
