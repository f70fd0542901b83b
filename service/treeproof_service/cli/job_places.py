"""Where a command finds jobs: on a server, or in the queue's Redis."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import TYPE_CHECKING
from urllib.parse import quote

from treeproof.formats.conll.reader import Upload
from treeproof.json_objects import Json
from treeproof.methods.options import Options
from treeproof.names import check_name
from treeproof_service.backend.remote.server import Server, form, with_query
from treeproof_service.cli.stores import PATIENCE, Place, redis_url
from treeproof_service.config import Config

if TYPE_CHECKING:
    from treeproof_store.jobs.client import Jobs


class RemoteJobs:
    """The operations of `grammar_store.jobs`, carried out by a running server."""

    def __init__(self, url: str) -> None:
        self._server = Server(url)

    def list(self, state: str | None, limit: int) -> Json:
        return self._server.ask("GET", with_query("/v1/jobs", state=state, limit=limit))

    def get(self, job_id: str) -> Json:
        return self._server.ask("GET", f"/v1/jobs/{quote(job_id, safe='')}")

    def cancel(self, job_id: str) -> Json:
        return self._server.ask("DELETE", f"/v1/jobs/{quote(job_id, safe='')}")

    def download(self, job_id: str) -> Iterable[bytes]:
        return self._server.download(self.get(job_id))

    def submit_scoring(
        self,
        name: str,
        version: str | None,
        uploads: Iterable[Upload],
        options: Options,
        format_: str,
        encoding: str | None,
    ) -> Json:
        query = {"version": version, "format": format_, "encoding": encoding, **asdict(options)}
        path = with_query(f"/v1/grammars/{check_name(name)}/scorings", **query)
        return self._server.ask("POST", path, *form(("file", upload) for upload in uploads))


@contextmanager
def open_jobs(place: Place, queue_url: str | None, config: Config) -> Iterator["Jobs | RemoteJobs"]:
    if place.server:
        yield RemoteJobs(place.server)
        return

    from treeproof_store.connection.urls import connect, connect_queue
    from treeproof_store.jobs.client import Jobs

    patience = PATIENCE * config.redis_seconds
    with (
        redis_url(place) as url,
        connect(url, patience) as store,
        connect_queue(url, queue_url, patience) as queue,
    ):
        yield Jobs(queue, timeout=config.job_seconds, spool_bytes=config.spool_bytes, store=store)
