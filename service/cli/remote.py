"""The operations of `service.grammars`, carried out by a running server."""

import secrets
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import Request, urlopen

import orjson

from grammar_store.errors import StoreError
from grammar_store.keys import check_name
from treeproof.errors import InputError, Remark
from treeproof.formats.reader import Upload
from treeproof.formats.sentence import Sentence, in_batches
from treeproof.scoring.options import Options, Progress, Settings
from treeproof.scoring.results import Scorer, SentenceResult
from treeproof.scoring.scheme import Scheme

Json = dict[str, Any]

_TIMEOUT_SECONDS = 300
_POLL_SECONDS = 0.2


class RemoteGrammars:
    def __init__(self, url: str) -> None:
        self._url = (url if "://" in url else f"http://{url}").rstrip("/")
        if not self._url.startswith(("http://", "https://")):
            raise InputError("--server takes an HTTP address, such as http://127.0.0.1:8000.")

    def list(self) -> Json:
        return self.ask("GET", "/v1/grammars")

    def show(self, name: str, version: str | None = None) -> Json:
        return self.ask("GET", _path(name, version=version))

    def activate(self, name: str, version: str) -> Json:
        return self.ask("PUT", _path(name, "/active"), orjson.dumps({"version": version}))

    def roll_back(self, name: str) -> Json:
        return self.ask("POST", _path(name, "/rollback"))

    def delete(self, name: str, version: str | None = None) -> None:
        self._send("DELETE", _path(name, version=version))

    def export(self, name: str, version: str | None = None) -> bytes:
        return self._send("GET", _path(name, "/export", version=version))

    def import_(self, name: str, data: bytes) -> Json:
        return self.ask("POST", _path(name, "/import"), data)

    def count(self, name: str, version: str | None, kind: str, query: str) -> Json:
        return self.ask("GET", _path(name, "/counts", version=version, **{kind: query}))

    def scorer(self, name: str, version: str | None, options: Options) -> Scorer:
        return _RemoteScorer(self, self.show(name, version), options)

    def build(
        self,
        name: str,
        uploads: Iterable[Upload],
        encoding: str | None,
        settings: Settings,
        progress: Progress,
    ) -> Json:
        boundary = secrets.token_hex(16)
        path = _path(name, "/builds", encoding=encoding, **asdict(settings))
        body_type = f"multipart/form-data; boundary={boundary}"
        job = self.ask("POST", path, _multipart(uploads, boundary), body_type)
        while job["state"] in ("queued", "running"):
            progress(job["stage"] or "waiting for a worker", job["progress"])
            time.sleep(_POLL_SECONDS)
            job = self.ask("GET", f"/v1/jobs/{job['id']}")
        if job["state"] != "finished":
            raise InputError(job["error"] or "The build was cancelled.")
        result: Json = job["result"]
        return result

    def ask(self, method: str, path: str, *body: Any) -> Json:
        try:
            answer: Json = orjson.loads(self._send(method, path, *body))
        except orjson.JSONDecodeError:
            raise StoreError(f"{self._url} does not answer as treeproof does.") from None
        return answer

    def _send(
        self,
        method: str,
        path: str,
        body: Iterable[bytes] | bytes | None = None,
        body_type: str = "application/octet-stream",
    ) -> bytes:
        try:
            request = Request(self._url + path, body, {"Content-Type": body_type}, method=method)
            with urlopen(request, timeout=_TIMEOUT_SECONDS) as response:
                return bytes(response.read())
        except HTTPError as error:
            raise InputError(self._detail(error)) from error
        except (HTTPException, OSError) as error:
            raise StoreError(
                f"No answer from {self._url}: {getattr(error, 'reason', error)}. "
                "Start it with `treeproof serve`, or leave out --server and TREEPROOF_URL."
            ) from error

    def _detail(self, error: HTTPError) -> str:
        try:
            return str(orjson.loads(error.read())["detail"])
        except (KeyError, OSError, TypeError, ValueError):
            return f"{self._url} answered {error.code} {error.reason}."


def _path(name: str, rest: str = "", **query: object) -> str:
    given = {key: value for key, value in query.items() if value is not None}
    return f"/v1/grammars/{check_name(name)}{rest}" + (f"?{urlencode(given)}" if given else "")


def _multipart(uploads: Iterable[Upload], boundary: str) -> Iterator[bytes]:
    for upload in uploads:
        name = (upload.file or "").replace("\\", "\\\\").replace('"', '\\"')
        disposition = f'Content-Disposition: form-data; name="file"; filename="{name}"'
        yield f"--{boundary}\r\n{disposition}\r\n\r\n".encode()
        yield from filter(None, upload.chunks)
        yield b"\r\n"
    yield f"--{boundary}--\r\n".encode()


class _RemoteScorer:
    """Sends a batch at a time, all to one version, so input of any size streams through."""

    def __init__(self, server: RemoteGrammars, grammar: Json, options: Options) -> None:
        self._server = server
        self.name, self.version = grammar["name"], grammar["version"]
        self.scheme = Scheme.from_json(grammar["scheme"])
        self._path = _path(self.name, "/score", version=self.version, **asdict(options))
        # One word that the grammar knows brings the signature, and any objection to the options.
        tag, label = next(iter(self.scheme.tags)), next(iter(self.scheme.labels))
        probe = self._ask([{"words": [{"form": "_", "upos": tag, "head": 0, "deprel": label}]}])
        self.signature: str = probe["signature"]
        self.warnings = [Remark(**warning) for warning in probe["warnings"]]

    def score(self, sentences: Sequence[Sentence]) -> list[SentenceResult]:
        return [result for part in in_batches(sentences) for result in self._score_batch(part)]

    def _score_batch(self, sentences: Sequence[Sentence]) -> list[SentenceResult]:
        answer = self._ask([{"words": _words(sentence)} for sentence in sentences])
        if answer["problems"]:
            raise InputError(f"The server refused a sentence. {answer['problems'][0]['message']}")
        results: list[SentenceResult] = answer["sentences"]
        for sentence, result in zip(sentences, results, strict=True):
            result["sent_id"], result["line"] = sentence.sent_id, sentence.line
        return results

    def _ask(self, sentences: list[Json]) -> Json:
        body = orjson.dumps({"sentences": sentences})
        return self._server.ask("POST", self._path, body, "application/json")


def _words(s: Sentence) -> list[Json]:
    names = ("form", "lemma", "upos", "xpos", "feats", "head", "deprel", "misc")
    columns = s.forms, s.lemmas, s.upos, s.xpos, s.feats, s.heads, s.deprels, s.misc
    return [dict(zip(names, word, strict=True)) for word in zip(*columns, strict=True)]
