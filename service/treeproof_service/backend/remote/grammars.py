"""The operations of `treeproof_service.backend.local.grammars`, carried out by a running server."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace

import msgspec

from treeproof.consistency.groups import Group
from treeproof.errors import InputError
from treeproof.evaluation.matching import Pair
from treeproof.formats.conll.reader import Upload
from treeproof.formats.conll.sentence import Sentence, in_batches
from treeproof.grammar.results import Provenance, Scorer, SentenceResult
from treeproof.json_objects import Json
from treeproof.methods.options import Options
from treeproof.methods.settings import Settings
from treeproof.names import check_name
from treeproof.progress import Progress
from treeproof.trees.corrections import Repairs, Revision
from treeproof.trees.tree import Tree
from treeproof_service.backend.remote.server import Server, form, with_query


class RemoteGrammars:
    def __init__(self, url: str) -> None:
        self._server = Server(url)

    def list(self) -> Json:
        return self._server.ask("GET", "/v1/grammars")

    def show(self, name: str, version: str | None = None) -> Json:
        return self._server.ask("GET", _path(name, version=version))

    def activate(self, name: str, version: str) -> Json:
        return self._server.ask(
            "PUT", _path(name, "/active"), msgspec.json.encode({"version": version})
        )

    def roll_back(self, name: str) -> Json:
        return self._server.ask("POST", _path(name, "/rollback"))

    def delete(self, name: str, version: str | None = None) -> None:
        self._server.send("DELETE", _path(name, version=version))

    def collect(self, name: str, keep: int, *, dry_run: bool = False) -> Json:
        return self._server.ask("POST", _path(name, "/collect", keep=keep, dry_run=dry_run))

    def export(self, name: str, version: str | None = None) -> bytes:
        return self._server.send("GET", _path(name, "/export", version=version))

    def import_(self, name: str, data: bytes) -> Json:
        return self._server.ask("POST", _path(name, "/import"), data)

    def count(self, name: str, version: str | None, kind: str, query: str) -> Json:
        return self._server.ask("GET", _path(name, "/counts", version=version, **{kind: query}))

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
        return self._server.ask(
            "PUT", path, *form((field, Upload([_json(side)])) for field, side in sides)
        )

    def delete_profile(self, name: str, version: str | None, profile: str) -> None:
        rest = f"/profiles/{check_name(profile, 'profile')}"
        self._server.send("DELETE", _path(name, rest, version=version))

    def scorer(self, name: str, version: str | None, options: Options) -> Scorer:
        asked = {"method": options.method, "formula": options.formula, "profile": options.profile}
        answer = self._server.ask("GET", _path(name, "/signature", version=version, **asked))
        return _RemoteScorer(self._server, Provenance.from_whole_json(answer), options)

    def build(
        self,
        name: str,
        parts: Iterable[tuple[str, Upload]],
        settings: Settings,
        progress: Progress,
        **query: object,
    ) -> Json:
        path = _path(name, "/builds", **query, **asdict(settings))
        result: Json = self._server.run_job(path, parts, progress)["result"]
        return result


def _path(name: str, rest: str = "", **query: object) -> str:
    return with_query(f"/v1/grammars/{check_name(name)}{rest}", **query)


class _RemoteScorer:
    """Sends a batch at a time, all to one version, so input of any size streams through."""

    batch_words = 4000

    def __init__(self, server: Server, provenance: Provenance, options: Options) -> None:
        self._server, self.provenance, self._options = server, provenance, options

    def score(self, sentences: Sequence[Sentence]) -> list[SentenceResult]:
        return self._score(sentences, self._options)

    def explain(self, sentences: Sequence[Sentence]) -> list[SentenceResult]:
        return self._score(sentences, replace(self._options, reasons=True))

    def repair(self, sentences: Sequence[Sentence], lead: float | None) -> list[Repairs]:
        changes: list[Repairs] = []
        for part in in_batches(sentences):
            found: list[Repairs] = [{} for _ in part]
            query = {"profile": self._options.profile, "lead": lead, "force": True}
            for change in self._ask("/repair", part, **query)["changes"]:
                found[int(change["sent_id"])][change["id"]] = Revision(**change["revision"])
            changes += found
        return changes

    def _score(self, sentences: Sequence[Sentence], options: Options) -> list[SentenceResult]:
        results = []
        for part in in_batches(sentences):
            answer = self._ask("/score", part, **asdict(options))
            results += msgspec.convert(answer["sentences"], list[SentenceResult])
            results[-1].groups = _placed(msgspec.convert(answer["groups"], list[Group]), part)
        for sentence, result in zip(sentences, results, strict=True):
            result.sent_id, result.line = sentence.sent_id, sentence.line
        return results

    def _ask(self, route: str, trees: Sequence[Tree], **query: object) -> Json:
        path = _path(self.provenance.name, route, version=self.provenance.version, **query)
        answer = self._server.ask("POST", path, _json(trees), "application/json")
        if answer["problems"]:
            raise InputError(f"The server refused a sentence. {answer['problems'][0]['message']}")
        return answer


def _placed(groups: list[Group], sentences: Sequence[Sentence]) -> list[Group]:
    """With the lines and ids that the sentences have here."""
    for nucleus in (nucleus for group in groups for nucleus in group.nuclei):
        for place in nucleus.variants[1].instances:
            sentence = sentences[int(place.sent_id or 0)]
            place.line, place.sent_id = sentence.line, sentence.sent_id
    return groups


def _json(trees: Iterable[Tree]) -> bytes:
    """Each sentence has its place as its id."""
    sentences = [{"sent_id": str(n), "words": _words(tree)} for n, tree in enumerate(trees)]
    return msgspec.json.encode({"sentences": sentences})


def _words(t: Tree) -> list[Json]:
    names = ("form", "lemma", "upos", "xpos", "feats", "head", "deprel", "misc")
    columns = t.forms, t.lemmas, t.upos, t.xpos, t.feats, t.heads, t.deprels, t.misc
    return [dict(zip(names, word, strict=True)) for word in zip(*columns, strict=True)]
