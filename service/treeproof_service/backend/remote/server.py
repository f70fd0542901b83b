"""The HTTP client for a running service. It uses urllib, which is quick to import."""

import os
import re
import secrets
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from http.client import HTTPException, HTTPResponse, IncompleteRead
from typing import NamedTuple
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import Request, urlopen

import msgspec

from treeproof.errors import InputError
from treeproof.formats.conll.reader import Upload
from treeproof.formats.decoding import CHUNK_BYTES
from treeproof.json_objects import Json
from treeproof.names import check_name
from treeproof.version import __version__
from treeproof_store.errors import RedisDownError, StoreError

_TIMEOUT_SECONDS = 300
_BYTES = "application/octet-stream"
# How often one request obeys `Retry-After`, and the longest wait that it accepts.
_MOST_WAITS, _LONGEST_WAIT_SECONDS = 8, 120


class Body(NamedTuple):
    content: bytes | Iterable[bytes]
    media_type: str = _BYTES


class Server:
    """A refusal raises `InputError`, and a server that cannot be reached `StoreError`."""

    def __init__(self, url: str) -> None:
        self._url = (url if "://" in url else f"http://{url}").rstrip("/")
        if not self._url.startswith(("http://", "https://")):
            raise InputError("--server takes an HTTP address, such as http://127.0.0.1:8000.")
        self._key = os.environ.get("TREEPROOF_API_KEY", "").strip()
        if not re.fullmatch("[!-~]*", self._key):
            raise InputError("TREEPROOF_API_KEY holds a character that no key has. Copy it again.")

    def ask(
        self, method: str, path: str, body: Body | None = None, *, waits_for_redis: bool = True
    ) -> Json:
        """Make a request, and decode its answer as JSON.

        Without `waits_for_redis`, a 503 raises `RedisDownError` at once.
        """
        try:
            with self._open(method, path, body, waits_for_redis) as response:
                answer: Json = msgspec.json.decode(response.read())
        except msgspec.DecodeError:
            raise StoreError(f"{self._url} does not answer as treeproof does.") from None
        return answer

    def send(self, method: str, path: str, body: Body | None = None) -> bytes:
        """Make a request, and return its answer as it is."""
        with self._open(method, path, body) as response:
            return response.read()

    def download(self, path: str) -> Iterator[bytes]:
        with self._open("GET", path) as response:
            yield from iter(partial(response.read, CHUNK_BYTES), b"")
            # When it reads in pieces, http.client does not notice that the answer was cut short.
            if response.length:
                raise IncompleteRead(b"")

    @contextmanager
    def _open(
        self, method: str, path: str, body: Body | None = None, waits_for_redis: bool = True
    ) -> Iterator[HTTPResponse]:
        try:
            content, media_type = body or (None, _BYTES)
            headers = {
                "Content-Type": media_type,
                "Accept": "application/json",
                "User-Agent": f"treeproof/{__version__}",
            }
            request = Request(self._url + path, content, headers, method=method)
            if self._key:
                request.add_unredirected_header("Authorization", f"Bearer {self._key}")
            # After a 503 a write may have been done all the same, and must not be repeated.
            retriable = (429, 503) if method == "GET" and waits_for_redis else (429,)
            with _open_with_retries(request, retriable) as response:
                yield response
        except HTTPError as error:
            is_down = error.code == 503 and not waits_for_redis
            raise (RedisDownError if is_down else InputError)(self._detail(error)) from error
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


def _open_with_retries(request: Request, retriable: tuple[int, ...]) -> HTTPResponse:
    """Try again when a refusal has `Retry-After`, unless the body is a stream that is used up."""
    waits = _MOST_WAITS if isinstance(request.data, bytes | None) else 0
    while True:
        try:
            response: HTTPResponse = urlopen(request, timeout=_TIMEOUT_SECONDS)
            return response
        except HTTPError as error:
            seconds = error.headers.get("Retry-After", "") if error.code in retriable else ""
            if not (waits and seconds.isdecimal() and int(seconds) <= _LONGEST_WAIT_SECONDS):
                raise
            error.close()
        time.sleep(int(seconds))
        waits -= 1


def with_query(path: str, **query: object) -> str:
    given = {key: value for key, value in query.items() if value is not None}
    return path + (f"?{urlencode(given, doseq=True)}" if given else "")


def grammar_path(name: str, rest: str = "", **query: object) -> str:
    return with_query(f"/v1/grammars/{check_name(name)}{rest}", **query)


def form(files: Iterable[tuple[str, Upload]]) -> Body:
    """Stream the files as a multipart form. Each comes with the name of its field."""
    boundary = secrets.token_hex(16)

    def body() -> Iterator[bytes]:
        for field, upload in files:
            name = (upload.file or "").replace("\\", "\\\\").replace('"', '\\"')
            disposition = f'Content-Disposition: form-data; name="{field}"; filename="{name}"'
            yield f"--{boundary}\r\n{disposition}\r\n\r\n".encode()
            yield from filter(None, upload.chunks)
            yield b"\r\n"
        yield f"--{boundary}--\r\n".encode()

    return Body(body(), f"multipart/form-data; boundary={boundary}")


def under_field(field: str, uploads: Iterable[Upload]) -> Iterator[tuple[str, Upload]]:
    return ((field, upload) for upload in uploads)
