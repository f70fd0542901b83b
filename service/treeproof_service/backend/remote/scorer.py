"""A scorer that sends its sentences to a running server."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from functools import partial
from http import HTTPStatus

import msgspec

from treeproof.checking.second_opinions import FIELD
from treeproof.consistency.groups import Group
from treeproof.errors import InputError
from treeproof.formats.conll.reader import Upload
from treeproof.formats.conll.sentence import Sentence, in_batches
from treeproof.grammar.results import Provenance, SentenceResult
from treeproof.json_objects import Json
from treeproof.methods.options import Options
from treeproof.parsing.completion import Completion
from treeproof.trees.corrections import Repairs, Revision
from treeproof.trees.tree import NO_HEAD, Opinion, Tree
from treeproof_service.backend.remote.server import (
    Body,
    Server,
    form,
    grammar_path,
)


class RemoteScorer:
    """It sends one batch at a time, so input of any size works. All go to the same version."""

    batch_words = 4000

    def __init__(
        self, server: Server, provenance: Provenance, options: Options, max_words: int | None
    ) -> None:
        """`max_words` is the method's own limit for a request, if it has one."""
        self._server, self.provenance, self._options = server, provenance, options
        self._max_words = max_words
        self._in_batches = partial(_within, max_words) if max_words else in_batches

    def score(self, sentences: Sequence[Sentence]) -> list[SentenceResult]:
        return self._score(sentences, self._options)

    def explain(self, sentences: Sequence[Sentence]) -> list[SentenceResult]:
        return self._score(sentences, replace(self._options, reasons=True))

    def estimated(self, sentences: Sequence[Sentence]) -> "RemoteScorer":
        try:
            answer = self._send("/estimate", sentences, method=self._options.method)
        except InputError as error:
            # A server of the first release lacks the route, and its grammars estimate nothing.
            if getattr(error.__cause__, "code", None) == HTTPStatus.NOT_FOUND:
                return self
            raise
        provenance = Provenance.from_whole_json(answer)
        options = replace(self._options, estimate=provenance.estimate and provenance.estimate.token)
        return RemoteScorer(self._server, provenance, options, self._max_words)

    def repair(self, sentences: Sequence[Sentence], lead: float | None) -> list[Repairs]:
        changes: list[Repairs] = []
        for part in self._in_batches(sentences):
            found: list[Repairs] = [{} for _ in part]
            query = {
                name: getattr(self._options, name) for name in ("method", "profile", "estimate")
            }
            for change in self._ask("/repair", part, lead=lead, force=True, **query)["changes"]:
                found[int(change["sent_id"])][change["id"]] = Revision(**change["revision"])
            changes += found
        return changes

    def parse(self, sentences: Sequence[Sentence]) -> list[Completion]:
        completions = []
        for part in self._in_batches(sentences):
            answer = self._send("/parse", part, method=self._options.method)
            found = {each["index"]: _completion(each["words"]) for each in answer["sentences"]}
            found |= {
                each["index"]: Completion(fault=each["message"]) for each in answer["problems"]
            }
            completions += [found[index] for index in range(len(part))]
        return completions

    def _score(self, sentences: Sequence[Sentence], options: Options) -> list[SentenceResult]:
        results = []
        for part in self._in_batches(sentences):
            answer = self._ask("/score", part, **asdict(options))
            results += msgspec.convert(answer["sentences"], list[SentenceResult])
            results[-1].groups = _with_local_positions(
                msgspec.convert(answer["groups"], list[Group]), part
            )
        for sentence, result in zip(sentences, results, strict=True):
            result.sent_id, result.line, result.index = (
                sentence.sent_id,
                sentence.line,
                sentence.index,
            )
        return results

    def _send(self, route: str, sentences: Sequence[Sentence], **query: object) -> Json:
        path = grammar_path(self.provenance.name, route, version=self.provenance.version, **query)
        if not (sentences[0].opinions and self._options.gives_probabilities):
            return self._server.ask(
                "POST", path, Body(trees_as_json(sentences), "application/json")
            )
        content, media_type = form(form_files("file", sentences))
        # Only a body that is held whole can be sent again after a 429.
        return self._server.ask("POST", path, Body(b"".join(content), media_type))  # type: ignore[arg-type]

    def _ask(self, route: str, sentences: Sequence[Sentence], **query: object) -> Json:
        answer = self._send(route, sentences, **query)
        if answer["problems"]:
            raise InputError(f"The server refused a sentence. {answer['problems'][0]['message']}")
        return answer


def _completion(words: list[Json]) -> Completion:
    names = "lemma", "upos", "xpos", "feats", "head", "deprel", "probability"
    return Completion(*([word[name] for word in words] for name in names))  # type: ignore[arg-type]


def _within(most_words: int, sentences: Sequence[Sentence]) -> Iterator[Sequence[Sentence]]:
    """A batch ends with the sentence that fills it, so leave room for the longest."""
    return in_batches(sentences, most_words + 1 - max(map(len, sentences), default=0))


def _with_local_positions(groups: list[Group], sentences: Sequence[Sentence]) -> list[Group]:
    """Replace the positions in the request with the lines and ids of the user's own file."""
    for nucleus in (nucleus for group in groups for nucleus in group.nuclei):
        for place in nucleus.variants[1].instances:
            sentence = sentences[int(place.sent_id or 0)]
            place.line, place.sent_id = sentence.line, sentence.sent_id
    return groups


def form_files(field: str, sentences: Sequence[Sentence]) -> Iterator[tuple[str, Upload]]:
    """Yield the sentences under this field, and then each of their second opinions."""
    yield field, Upload([trees_as_json(sentences)])
    for own in zip(*(sentence.opinions for sentence in sentences), strict=True):
        yield FIELD, Upload([trees_as_json(map(Opinion.on, own, sentences))], own[0].source)


def trees_as_json(trees: Iterable[Tree]) -> bytes:
    """Each sentence gets its index as its id, by which the answer is matched to it."""
    sentences = [{"sent_id": str(n), "words": _words(tree)} for n, tree in enumerate(trees)]
    return msgspec.json.encode({"sentences": sentences})


def _words(t: Tree) -> list[Json]:
    names = ("form", "lemma", "upos", "xpos", "feats", "head", "deprel", "misc")
    heads = [None if head == NO_HEAD else head for head in t.heads]
    columns = t.forms, t.lemmas, t.upos, t.xpos, t.feats, heads, t.deprels, t.misc
    return [dict(zip(names, word, strict=True)) for word in zip(*columns, strict=True)]
