"""Talking to a running service, with nothing heavier than the standard library."""

import os
import re
import secrets
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from http.client import HTTPException, HTTPResponse, IncompleteRead
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import Request, urlopen

import msgspec

from treeproof.errors import InputError
from treeproof.formats.conll.reader import Upload
from treeproof.formats.decoding import CHUNK_BYTES
from treeproof.json_objects import Json
from treeproof.progress import Progress
from treeproof_store.errors import StoreError

_TIMEOUT_SECONDS = 300
_POLL_SECONDS = 0.2
# `Retry-After` is obeyed so many times, and for so long at most each time.
_MOST_WAITS, _LONGEST_WAIT_SECONDS = 8, 120


class Server:
    def __init__(self, url: str) -> None:
        self._url = (url if "://" in url else f"http://{url}").rstrip("/")
        if not self._url.startswith(("http://", "https://")):
            raise InputError("--server takes an HTTP address, such as http://127.0.0.1:8000.")
        self._key = os.environ.get("TREEPROOF_API_KEY", "").strip()
        if not re.fullmatch("[!-~]*", self._key):
            raise InputError("TREEPROOF_API_KEY holds a character that no key has. Copy it again.")

    def ask(self, method: str, path: str, *body: Any) -> Json:
        try:
            answer: Json = msgspec.json.decode(self.send(method, path, *body))
        except msgspec.DecodeError:
            raise StoreError(f"{self._url} does not answer as treeproof does.") from None
        return answer

    def send(self, method: str, path: str, *body: Any) -> bytes:
        with self._open(method, path, *body) as response:
            return response.read()

    def run_job(self, path: str, files: Iterable[tuple[str, Upload]], progress: Progress) -> Json:
        """Submit the files, each under its field, and return the job once it has finished."""
        job = self.ask("POST", path, *form(files))
        while job["state"] in ("queued", "running"):
            progress(job["stage"] or "waiting for a worker", job["progress"])
            time.sleep(_POLL_SECONDS)
            job = self.ask("GET", f"/v1/jobs/{job['id']}")
        if job["state"] != "finished":
            raise InputError(job["error"] or "The job was cancelled.")
        return job

    def download(self, job: Json) -> Iterator[bytes]:
        with self._open("GET", f"/v1/jobs/{job['id']}/result") as response:
            yield from iter(partial(response.read, CHUNK_BYTES), b"")
            # Read in pieces, an answer that is shorter than its Content-Length raises nothing.
            if response.length:
                raise IncompleteRead(b"")

    @contextmanager
    def _open(
        self,
        method: str,
        path: str,
        body: Iterable[bytes] | bytes | None = None,
        body_type: str = "application/octet-stream",
    ) -> Iterator[HTTPResponse]:
        try:
            headers = {"Content-Type": body_type, "Accept": "application/json"}
            request = Request(self._url + path, body, headers, method=method)
            if self._key:
                request.add_unredirected_header("Authorization", f"Bearer {self._key}")
            with _open_patiently(request) as response:
                yield response
        except HTTPError as error:
            raise InputError(self._detail(error)) from error
        except IncompleteRead as error:
            raise StoreError(f"The answer from {self._url} broke off. Ask again.") from error
        except (HTTPException, OSError) as error:
            raise StoreError(
                f"No answer from {self._url}: {getattr(error, 'reason', error)}. "
                "Start it with `treeproof serve`, or leave out --server and TREEPROOF_URL."
            ) from error

    def _detail(self, error: HTTPError) -> str:
        try:
            return str(msgspec.json.decode(error.read())["detail"])
        except (KeyError, OSError, TypeError, ValueError):
            return f"{self._url} answered {error.code} {error.reason}."


def _open_patiently(request: Request) -> HTTPResponse:
    """Wait as long as a refusal asks. A streamed body cannot be sent again."""
    # After a 503 a write may have been done all the same, and a rollback must not be repeated.
    passing = (429, 503) if request.method == "GET" else (429,)
    waits = _MOST_WAITS if isinstance(request.data, bytes | None) else 0
    while True:
        try:
            response: HTTPResponse = urlopen(request, timeout=_TIMEOUT_SECONDS)
            return response
        except HTTPError as error:
            seconds = error.headers.get("Retry-After", "") if error.code in passing else ""
            if not (waits and seconds.isdecimal() and int(seconds) <= _LONGEST_WAIT_SECONDS):
                raise
            error.close()
        time.sleep(int(seconds))
        waits -= 1


def with_query(path: str, **query: object) -> str:
    given = {key: value for key, value in query.items() if value is not None}
    return path + (f"?{urlencode(given, doseq=True)}" if given else "")


def form(files: Iterable[tuple[str, Upload]]) -> tuple[Iterator[bytes], str]:
    """A multipart body that streams, and its type."""
    boundary = secrets.token_hex(16)

    def body() -> Iterator[bytes]:
        for field, upload in files:
            name = (upload.file or "").replace("\\", "\\\\").replace('"', '\\"')
            disposition = f'Content-Disposition: form-data; name="{field}"; filename="{name}"'
            yield f"--{boundary}\r\n{disposition}\r\n\r\n".encode()
            yield from filter(None, upload.chunks)
            yield b"\r\n"
        yield f"--{boundary}--\r\n".encode()

    return body(), f"multipart/form-data; boundary={boundary}"
