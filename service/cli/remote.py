"""The operations of `service.grammars`, carried out by a running server."""

import secrets
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import Request, urlopen

import msgspec

from grammar_store.errors import StoreError
from treeproof.errors import InputError
from treeproof.evaluation.matching import Pair
from treeproof.formats.reader import Upload
from treeproof.formats.sentence import Sentence, Tree, in_batches
from treeproof.json_objects import Json
from treeproof.scoring.options import Options, Progress, Settings, check_name
from treeproof.scoring.results import Change, Provenance, Scorer, SentenceResult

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
        return self.ask("PUT", _path(name, "/active"), msgspec.json.encode({"version": version}))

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

    def calibrate(
        self,
        name: str,
        version: str | None,
        profile: str,
        pairs: Sequence[Pair],
        confidence_key: str | None,
    ) -> Json:
        path = _path(name, f"/profiles/{profile}", version=version, confidence=confidence_key)
        sides = zip(("parse", "gold"), zip(*pairs, strict=True), strict=True)
        return self.ask(
            "PUT", path, *_form((field, Upload([_json(side)])) for field, side in sides)
        )

    def delete_profile(self, name: str, version: str | None, profile: str) -> None:
        rest = f"/profiles/{check_name(profile, 'profile')}"
        self._send("DELETE", _path(name, rest, version=version))

    def scorer(self, name: str, version: str | None, options: Options) -> Scorer:
        asked = {"method": options.method, "formula": options.formula, "profile": options.profile}
        answer = self.ask("GET", _path(name, "/signature", version=version, **asked))
        return _RemoteScorer(self, Provenance.from_whole_json(answer), options)

    def build(
        self,
        name: str,
        uploads: Iterable[Upload],
        encoding: str | None,
        settings: Settings,
        progress: Progress,
    ) -> Json:
        path = _path(name, "/builds", encoding=encoding, **asdict(settings))
        job = self.ask("POST", path, *_form(("file", upload) for upload in uploads))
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
            answer: Json = msgspec.json.decode(self._send(method, path, *body))
        except msgspec.DecodeError:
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
            headers = {"Content-Type": body_type, "Accept": "application/json"}
            request = Request(self._url + path, body, headers, method=method)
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
            return str(msgspec.json.decode(error.read())["detail"])
        except (KeyError, OSError, TypeError, ValueError):
            return f"{self._url} answered {error.code} {error.reason}."


def _path(name: str, rest: str = "", **query: object) -> str:
    given = {key: value for key, value in query.items() if value is not None}
    return f"/v1/grammars/{check_name(name)}{rest}" + (f"?{urlencode(given)}" if given else "")


def _form(files: Iterable[tuple[str, Upload]]) -> tuple[Iterator[bytes], str]:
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


class _RemoteScorer:
    """Sends a batch at a time, all to one version, so input of any size streams through."""

    batch_words = 4000

    def __init__(self, server: RemoteGrammars, provenance: Provenance, options: Options) -> None:
        self._server, self.provenance, self._options = server, provenance, options

    def score(self, sentences: Sequence[Sentence]) -> list[SentenceResult]:
        return self._score(sentences, self._options)

    def explain(self, sentences: Sequence[Sentence]) -> list[SentenceResult]:
        return self._score(sentences, replace(self._options, reasons=True))

    def repair(self, sentences: Sequence[Sentence], lead: float | None) -> list[list[Change]]:
        changes: list[list[Change]] = []
        for part in in_batches(sentences):
            found: list[list[Change]] = [[] for _ in part]
            query = {"profile": self._options.profile, "lead": lead, "force": True}
            for change in self._ask("/repair", part, **query)["changes"]:
                found[int(change["sent_id"])].append(Change(change["id"], **change["revision"]))
            changes += found
        return changes

    def _score(self, sentences: Sequence[Sentence], options: Options) -> list[SentenceResult]:
        results = []
        for part in in_batches(sentences):
            answer = self._ask("/score", part, **asdict(options))
            results += msgspec.convert(answer["sentences"], list[SentenceResult])
        for sentence, result in zip(sentences, results, strict=True):
            result.sent_id, result.line = sentence.sent_id, sentence.line
        return results

    def _ask(self, route: str, trees: Sequence[Tree], **query: object) -> Json:
        path = _path(self.provenance.name, route, version=self.provenance.version, **query)
        answer = self._server.ask("POST", path, _json(trees), "application/json")
        if answer["problems"]:
            raise InputError(f"The server refused a sentence. {answer['problems'][0]['message']}")
        return answer


def _json(trees: Iterable[Tree]) -> bytes:
    """Each sentence has its place as its id."""
    sentences = [{"sent_id": str(n), "words": _words(tree)} for n, tree in enumerate(trees)]
    return msgspec.json.encode({"sentences": sentences})


def _words(t: Tree) -> list[Json]:
    names = ("form", "lemma", "upos", "xpos", "feats", "head", "deprel", "misc")
    columns = t.forms, t.lemmas, t.upos, t.xpos, t.feats, t.heads, t.deprels, t.misc
    return [dict(zip(names, word, strict=True)) for word in zip(*columns, strict=True)]
