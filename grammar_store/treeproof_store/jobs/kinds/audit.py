"""The job that checks a treebank against itself."""

from importlib import import_module
from typing import TYPE_CHECKING

import msgspec

from treeproof.audit.settings import AuditSettings
from treeproof.formats.conll.reader import read_uploads
from treeproof.json_objects import Json
from treeproof_store.jobs.kinds.kind import JobKind

if TYPE_CHECKING:
    from treeproof_store.jobs.running_job import RunningJob


class AuditArguments(msgspec.Struct, frozen=True):
    settings: AuditSettings
    longest_sentence: int
    most_words: int


class AuditJob(JobKind[AuditArguments]):
    name = "audit"
    task = "audit_treebank"
    arguments = AuditArguments
    queue = "bulk"
    scope = "score"

    def warm_up(self) -> None:
        import_module("treeproof.audit.audit")

    def run(self, job: "RunningJob", arguments: AuditArguments) -> Json:
        from treeproof.audit.audit import audit
        from treeproof.audit.context import READ
        from treeproof.grammar.learning import learn_sequentially

        batches = read_uploads(job.uploads(share=READ), arguments.longest_sentence)
        settings, most_words = arguments.settings, arguments.most_words
        findings = audit(batches, settings, learn_sequentially, job.progress, most_words)
        job.write_output([msgspec.json.encode(findings), b"\n"], "application/json")
        return findings.summary


AUDIT = AuditJob()
