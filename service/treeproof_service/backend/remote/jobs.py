"""The operations on jobs, carried out by a running server."""

from collections.abc import Iterable
from dataclasses import asdict
from itertools import chain
from urllib.parse import quote

from treeproof.checking.second_opinions import FIELD
from treeproof.json_objects import Json
from treeproof.methods.options import Options
from treeproof.progress import Progress
from treeproof_service.backend.polling import require_finished, wait_or_cancel
from treeproof_service.backend.protocol import Corpus, JobOperations
from treeproof_service.backend.remote.server import (
    Body,
    Server,
    form,
    grammar_path,
    under_field,
    with_query,
)


class RemoteJobs(JobOperations):
    def __init__(self, server: Server) -> None:
        self._server = server

    def run(self, path: str, body: Body, progress: Progress) -> Json:
        """Submit a job to the route at `path`, and return the job once it has finished."""
        submitted = self._server.ask("POST", path, body)
        return require_finished(wait_or_cancel(self, submitted, progress))

    def submit_scoring(
        self,
        name: str,
        version: str | None,
        corpus: Corpus,
        options: Options,
        format_: str,
        progress: Progress,
    ) -> Json:
        query = {"version": version, "format": format_, "encoding": corpus.encoding}
        path = grammar_path(name, "/scorings", **query, **asdict(options))
        files = under_field("file", corpus.uploads(progress, "uploading"))
        others = (under_field(FIELD, each.uploads()) for each in corpus.second_opinions)
        return self._server.ask("POST", path, form(chain(files, *others)))

    def submit_parsing(
        self,
        name: str,
        version: str | None,
        corpus: Corpus,
        method: str | None,
        format_: str,
        progress: Progress,
    ) -> Json:
        query = {
            "version": version,
            "format": format_,
            "encoding": corpus.encoding,
            "method": method,
        }
        files = under_field("file", corpus.uploads(progress, "uploading"))
        return self._server.ask("POST", grammar_path(name, "/parsings", **query), form(files))

    def list(self, state: str | None, limit: int) -> Json:
        return self._server.ask("GET", with_query("/v1/jobs", state=state, limit=limit))

    def get(self, job_id: str) -> Json:
        return self._server.ask("GET", _path(job_id), waits_for_redis=False)

    def cancel(self, job_id: str) -> Json:
        return self._server.ask("DELETE", _path(job_id))

    def download(self, job_id: str) -> Iterable[bytes]:
        return self._server.download(f"{_path(job_id)}/result")

    def needs_worker(self) -> bool:
        # A server's workers are started by its operator, and not by the user.
        return False


def _path(job_id: str) -> str:
    return f"/v1/jobs/{quote(job_id, safe='')}"
