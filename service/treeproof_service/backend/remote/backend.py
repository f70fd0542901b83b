"""The operations, carried out by a running server."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from itertools import chain
from typing import TYPE_CHECKING

import msgspec

from treeproof.audit.findings import Findings
from treeproof.audit.rules.blocks import UdapiBlocks
from treeproof.audit.settings import AuditSettings
from treeproof.consistency.groups import ConsistencyReport
from treeproof.consistency.settings import ConsistencySettings
from treeproof.errors import InputError, Remark
from treeproof.formats.conll.reader import Upload
from treeproof.json_objects import Json
from treeproof.methods.options import Options
from treeproof.methods.registry import METHODS
from treeproof.progress import Progress
from treeproof.projection.settings import ProjectionSettings
from treeproof_service.backend.protocol import Backend, Corpus, Projected, StoredGrammar, TablesFile
from treeproof_service.backend.remote.grammars import RemoteGrammars
from treeproof_service.backend.remote.jobs import RemoteJobs
from treeproof_service.backend.remote.server import Server, form, under_field, with_query

if TYPE_CHECKING:
    from treeproof.diagrams.stream import Diagrams


class RemoteBackend(Backend):
    def __init__(self, url: str) -> None:
        self._server = Server(url)

    @property
    def grammars(self) -> RemoteGrammars:
        return RemoteGrammars(self._server, self.jobs)

    @property
    def jobs(self) -> RemoteJobs:
        return RemoteJobs(self._server)

    def audit(
        self,
        treebank: Corpus,
        settings: AuditSettings,
        progress: Progress,
        blocks: Sequence[UdapiBlocks] = (),
    ) -> Findings:
        if blocks:
            raise InputError("A server runs no blocks. Leave out --server, or unset TREEPROOF_URL.")
        path = with_query("/v1/audits", **asdict(settings), encoding=treebank.encoding)
        job = self.jobs.run(path, form(under_field("file", treebank.uploads())), progress)
        return msgspec.json.decode(b"".join(self.jobs.download(job["id"])), type=Findings)

    def find_inconsistencies(
        self,
        treebank: Corpus,
        settings: ConsistencySettings,
        tables: TablesFile | None,
        progress: Progress,
    ) -> ConsistencyReport:
        path = with_query("/v1/consistency", **asdict(settings), encoding=treebank.encoding)
        own_tables = [("tables", Upload([tables.text.encode()], tables.name))] if tables else []
        files = chain(own_tables, under_field("file", treebank.uploads(progress, "uploading")))
        return msgspec.convert(self._server.ask("POST", path, form(files)), ConsistencyReport)

    def compare(
        self, first: Corpus, second: Corpus, schemes: tuple[str | None, str | None], top: int | None
    ) -> Json:
        query = {"first_scheme": schemes[0], "second_scheme": schemes[1], "top": top}
        path = with_query("/v1/comparisons", encoding=first.encoding, **query)
        files = chain(
            under_field("first", first.uploads()), under_field("second", second.uploads())
        )
        result = self._server.ask("POST", path, form(files))
        # The answer has one list for both sides, and each problem in it names its file.
        first.report_problems(Remark.from_json(problem) for problem in result["problems"])
        return result

    def draw_diagrams(
        self,
        parse: Corpus,
        scheme: str | None,
        grammar: StoredGrammar | None,
        method: str | None,
        progress: Progress,
    ) -> "Diagrams":
        # The diagrams are many modules, which the other commands should not wait for.
        from treeproof.diagrams.results import DiagramResult
        from treeproof.diagrams.stream import DiagramList, DiagramStream

        several_files = len(parse.names) > 1
        if grammar:
            options = Options.choose(method, profile=grammar.profile)
            scorer = self.grammars.scorer(grammar.name, grammar.version, options)
            # A slow method takes few words at a time. So the server only scores, in batches.
            if METHODS[scorer.provenance.method].is_slow:
                batches = parse.batches(progress, "drawing")
                return DiagramStream(batches, scheme, scorer, several_files=several_files)
        name, version, profile = grammar or (None, None, None)
        scoring = {"grammar": name, "version": version, "profile": profile, "method": method}
        path = with_query("/v1/diagrams", scheme=scheme, encoding=parse.encoding, **scoring)
        files = under_field("file", parse.uploads(progress, "uploading"))
        answer = self._server.ask("POST", path, form(files))
        # The server names the file of a remark only where it was sent several.
        problems, warnings = (
            [Remark.from_json({"file": parse.names[0], **remark}) for remark in answer[kind]]
            for kind in ("problems", "warnings")
        )
        parse.report_problems(problems)
        diagrams = msgspec.convert(answer["diagrams"], list[DiagramResult])
        return DiagramList(diagrams, problems, warnings, several_files=several_files)

    def project(
        self,
        files: Mapping[str, Upload],
        settings: ProjectionSettings,
        on_problems: Callable[[Sequence[Json]], None],
        progress: Progress,
    ) -> Projected:
        # The route takes one encoding for all the files.
        encoding = files["source"].encoding
        path = with_query("/v1/projections", **asdict(settings), encoding=encoding)
        job = self.jobs.run(path, form(files.items()), progress)
        on_problems(job["result"]["problems"])
        return Projected(job["result"], self.jobs.download(job["id"]))
