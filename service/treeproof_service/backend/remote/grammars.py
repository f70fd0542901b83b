"""The operations on stored grammars, carried out by a running server."""

from collections.abc import Sequence
from dataclasses import asdict
from itertools import chain

import msgspec

from treeproof.errors import Remark
from treeproof.formats.conll.reader import Upload
from treeproof.formats.conll.sentence import Sentence
from treeproof.grammar.results import Provenance, Scorer
from treeproof.json_objects import Json
from treeproof.methods.options import Options
from treeproof.methods.settings import Settings
from treeproof.names import check_name
from treeproof.progress import Progress
from treeproof_service.backend.protocol import (
    Corpus,
    GateFiles,
    GrammarOperations,
    UnsupportedOptionError,
)
from treeproof_service.backend.remote.jobs import RemoteJobs
from treeproof_service.backend.remote.scorer import RemoteScorer, form_files, trees_as_json
from treeproof_service.backend.remote.server import (
    Body,
    Server,
    form,
    grammar_path,
    under_field,
)


class RemoteGrammars(GrammarOperations):
    def __init__(self, server: Server, jobs: RemoteJobs) -> None:
        self._server = server
        self._jobs = jobs

    def build(
        self,
        name: str,
        treebank: Corpus,
        settings: Settings,
        gate: GateFiles | None,
        progress: Progress,
    ) -> Json:
        if treebank.strict:
            raise UnsupportedOptionError("--strict does not go with --server, whose builds skip.")
        files = [under_field("file", treebank.uploads(progress, "uploading"))]
        query: Json = {"encoding": treebank.encoding}
        if gate:
            files.append(under_field("gate_parse", gate.parse.uploads()))
            files.append(under_field("gate_gold", gate.gold.uploads()))
            query |= {"gate": gate.method, "tolerance": gate.tolerance}
        path = grammar_path(name, "/builds", **query, **asdict(settings))
        result: Json = self._jobs.run(path, form(chain(*files)), progress)["result"]
        treebank.report_problems(Remark.from_json(problem) for problem in result["problems"])
        return result

    def list(self) -> Json:
        return self._server.ask("GET", "/v1/grammars")

    def show(self, name: str, version: str | None = None) -> Json:
        return self._server.ask("GET", grammar_path(name, version=version))

    def activate(self, name: str, version: str) -> Json:
        body = Body(msgspec.json.encode({"version": version}))
        return self._server.ask("PUT", grammar_path(name, "/active"), body)

    def roll_back(self, name: str) -> Json:
        return self._server.ask("POST", grammar_path(name, "/rollback"))

    def delete(self, name: str, version: str | None = None) -> None:
        self._server.send("DELETE", grammar_path(name, version=version))

    def collect(self, name: str, keep: int, *, dry_run: bool = False) -> Json:
        return self._server.ask("POST", grammar_path(name, "/collect", keep=keep, dry_run=dry_run))

    def export(self, name: str, version: str | None = None) -> bytes:
        return self._server.send("GET", grammar_path(name, "/export", version=version))

    def import_(self, name: str, data: bytes) -> Json:
        return self._server.ask("POST", grammar_path(name, "/import"), Body(data))

    def count(self, name: str, version: str | None, kind: str, query: str) -> Json:
        return self._server.ask(
            "GET", grammar_path(name, "/counts", version=version, **{kind: query})
        )

    def calibrate(
        self,
        name: str,
        version: str | None,
        profile: str,
        parse: Sequence[Sentence],
        gold: Sequence[Sentence],
        confidence_key: str | None,
    ) -> Json:
        path = grammar_path(
            name, f"/profiles/{profile}", version=version, confidence=confidence_key
        )
        corrected = [("gold", Upload([trees_as_json(gold)]))] if gold else []
        made = self._server.ask("PUT", path, form([*form_files("parse", parse), *corrected]))
        # The words were aligned here, so the server cannot count those of the gold file.
        return made | {
            "warnings": [w for w in made["warnings"] if w.get("code") != "unaligned_words"]
        }

    def delete_profile(self, name: str, version: str | None, profile: str) -> None:
        rest = f"/profiles/{check_name(profile, 'profile')}"
        self._server.send("DELETE", grammar_path(name, rest, version=version))

    def scorer(self, name: str, version: str | None, options: Options) -> Scorer:
        asked = {"method": options.method, "formula": options.formula, "profile": options.profile}
        answer = self._server.ask("GET", grammar_path(name, "/signature", version=version, **asked))
        provenance = Provenance.from_whole_json(answer)
        return RemoteScorer(self._server, provenance, options, answer.get("max_words"))
