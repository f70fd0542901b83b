"""The operations that take each sentence by itself, and so can be sent in batches."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

import httpx2
from msgspec import Struct

from treeproof_client._batches import Batch, batches
from treeproof_client._errors import TreeproofError
from treeproof_client._groups import joined_groups
from treeproof_client._results import (
    Diagram,
    Diagrams,
    Json,
    Marked,
    Remark,
    Repaired,
    ScoredSentence,
    Scores,
)
from treeproof_client._service import Service, name_and_version, on_grammar, version_in
from treeproof_client._sources import File, Source, files, one_file
from treeproof_client._steps import Request, Steps, decode, operation
from treeproof_client._token_lists import line_end

_Placed = TypeVar("_Placed", Diagram, Remark, ScoredSentence)
_Sent = TypeVar("_Sent")
# A line of CoNLL-U with nothing but a short word, its tag and its arc is a little longer than this.
_FEWEST_BYTES_A_WORD = 20
_REPAIR_MARK = "TreeproofRepairScore="
_ON_DEPS = " in the DEPS of "


class _Change(Struct):
    line: int


class _Details(Struct):
    problems: list[Remark]
    warnings: list[Remark]
    changes: tuple[_Change, ...] = ()


class Checking(Service):
    @operation
    def score(
        self,
        parse: Source,
        *,
        grammar: str,
        method: str | None = None,
        formula: str | None = None,
        revisions: str | None = None,
        profile: str | None = None,
        alternatives: int | None = None,
        reasons: bool | None = None,
        groups: bool | None = None,
        encoding: str | None = None,
        columns: str | Sequence[str] = (),
    ) -> Steps[Scores]:
        """Score every attachment of files, a folder, CoNLL text or TokenLists."""
        query: Json = {"method": method, "formula": formula, "revisions": revisions}
        query |= {"profile": profile, "alternatives": alternatives, "reasons": reasons}
        query |= {"groups": groups, "encoding": encoding, "columns": columns}
        parts = yield from self._fitting(partial(self._score, files(parse), grammar, query))
        scores = parts[-1][1]
        scores.sentences = _joined((batch, part.sentences) for batch, part in parts)
        scores.groups = joined_groups((batch, part.groups) for batch, part in parts)
        scores.problems = _joined((batch, part.problems) for batch, part in parts)
        scores.warnings = distinct(_joined((batch, part.warnings) for batch, part in parts))
        return scores

    @operation
    def mark(
        self,
        parse: Source,
        *,
        grammar: str,
        method: str | None = None,
        formula: str | None = None,
        revisions: str | None = None,
        profile: str | None = None,
        reasons: bool | None = None,
        encoding: str | None = None,
        columns: str | Sequence[str] = (),
    ) -> Steps[Marked]:
        """Return one file with its scores and revisions in MISC."""
        query: Json = {"method": method, "formula": formula, "revisions": revisions}
        query |= {"profile": profile, "reasons": reasons, "groups": False, "encoding": encoding}
        query |= {"columns": columns}
        rewrite = partial(self._rewrite, one_file(parse), grammar, "/score", query)
        done = yield from self._fitting(rewrite)
        return Marked(
            signature=done.signature, text=done.text, problems=done.problems, warnings=done.warnings
        )

    @operation
    def repair(
        self,
        parse: Source,
        *,
        grammar: str,
        method: str | None = None,
        profile: str | None = None,
        lead: float | None = None,
        force: bool | None = None,
        encoding: str | None = None,
        rules: str | None = None,
        lang: str | None = None,
    ) -> Steps[Repaired]:
        """Return one file with the sure revisions applied.

        A file in another scheme than the grammar's is refused, unless `force` is set.
        """
        query: Json = {"method": method, "profile": profile, "lead": lead, "force": force}
        query |= {"encoding": encoding, "rules": rules, "lang": lang}
        return self._fitting(partial(self._rewrite, one_file(parse), grammar, "/repair", query))

    @operation
    def diagram(
        self,
        parse: Source,
        *,
        scheme: str | None = None,
        standalone: bool | None = None,
        grammar: str | None = None,
        method: str | None = None,
        profile: str | None = None,
        encoding: str | None = None,
    ) -> Steps[Diagrams]:
        """Draw an English parse as Reed-Kellogg diagrams. A grammar colours the suspect words."""
        query: Json = {"scheme": scheme, "standalone": standalone, "encoding": encoding}
        query |= {"method": method, "profile": profile}
        if grammar:
            signed = yield from self._json(on_grammar("GET", grammar, "/signature"))
            query["grammar"], query["version"] = name_and_version(version_in(signed["signature"]))
        parts = yield from self._fitting(partial(self._draw, files(parse), query))
        return Diagrams(
            diagrams=_joined((batch, part.diagrams) for batch, part in parts),
            problems=_joined((batch, part.problems) for batch, part in parts),
            warnings=distinct(_joined((batch, part.warnings) for batch, part in parts)),
        )

    def _fitting(self, send: Callable[[int], Steps[_Sent]]) -> Steps[_Sent]:
        """Call `send` with the size of a batch, and again if the encoder needs smaller ones."""
        size = self._batch_bytes
        while True:
            try:
                return (yield from send(size))
            except TreeproofError as error:
                if not error.max_words or size <= error.max_words:
                    raise
                size = min(size // 2, error.max_words * _FEWEST_BYTES_A_WORD)

    def _score(
        self, found: Sequence[File], grammar: str, query: Json, size: int
    ) -> Steps[list[tuple[Batch, Scores]]]:
        parts = []
        for batch in _batches(found, size):
            request = on_grammar("POST", grammar, "/score", query)
            scores = decode((yield from self._send_batch(request, batch)), Scores)
            parts.append((batch, scores))
            grammar = version_in(scores.signature)
        return parts

    def _draw(
        self, found: Sequence[File], query: Json, size: int
    ) -> Steps[list[tuple[Batch, Diagrams]]]:
        parts = []
        for batch in _batches(found, size):
            response = yield from self._send_batch(Request("POST", "/v1/diagrams", query), batch)
            parts.append((batch, decode(response, Diagrams)))
        return parts

    def _send_batch(self, request: Request, batch: Batch) -> Steps[httpx2.Response]:
        try:
            return (yield from self._send(replace(request, body=batch.content)))
        except TreeproofError as error:
            if error.line:
                message = str(error).removeprefix(f"line {error.line}: ")
                error.file, error.line = batch.file, batch.line_in_file(error.line)
                error.args = (str(Remark(message=message, line=error.line, file=error.file)),)
            elif batch.file and error.status in (413, 422):
                error.add_note(f"It was raised for {batch.file}.")
            raise

    def _rewrite(
        self, file: File, grammar: str, route: str, query: Json, size: int
    ) -> Steps[Repaired]:
        texts, parts, changed, is_repair = [], [], 0, route == "/repair"
        for batch in _batches([file], size):
            request = on_grammar("POST", grammar, route, query, accept="text/x-conllu")
            response = yield from self._send_batch(request, batch)
            if not (signature := response.headers.get("Treeproof-Signature", "")):
                raise TreeproofError(f"{self._server} does not answer as treeproof does.")
            grammar, encoding = version_in(signature), response.charset_encoding or "utf-8"
            text = response.content.decode(encoding, "surrogateescape")
            texts.append(text.split(line_end(text), batch.borrowed)[-1])
            # CoNLL-U comes with only the number of problems and warnings, and does not tell new
            # repairs from old ones. Where that is not enough, the batch is sent again for JSON.
            counts = {response.headers[f"Treeproof-{kind}"] for kind in ("Problems", "Warnings")}
            if counts != {"0"} or (is_repair and _REPAIR_MARK in batch.plain_text(encoding)):
                again = yield from self._send_batch(
                    on_grammar("POST", grammar, route, query), batch
                )
                parts.append((batch, details := decode(again, _Details)))
                changed += sum(batch.owns(change.line) for change in details.changes)
            else:
                changed += texts[-1].count(_REPAIR_MARK)
        return Repaired(
            signature=signature,
            text="".join(texts),
            changed=changed,
            problems=_joined((batch, part.problems) for batch, part in parts),
            warnings=distinct(_joined((batch, part.warnings) for batch, part in parts)),
        )


def _batches(found: Sequence[File], size: int) -> Iterator[Batch]:
    """Yield the batches of all files. Like the command, skip an empty file among several."""
    for file in [file for file in found if file.content.strip()] or found[:1]:
        yield from batches(file, size)


def _joined(parts: Iterable[tuple[Batch, list[_Placed]]]) -> list[_Placed]:
    """Join the items about each batch's own lines, and give them their positions in the file."""
    joined = []
    for batch, items in parts:
        for item in items:
            if batch.owns(item.line):
                if item.line:
                    item.file, item.line = batch.file, batch.line_in_file(item.line)
                joined.append(item)
    return joined


def distinct(warnings: Iterable[Remark]) -> list[Remark]:
    """Keep the first warning of each kind in each file, and every warning about an edge in DEPS."""
    firsts: dict[object, Remark] = {}
    for number, warning in enumerate(warnings):
        kind = number if _ON_DEPS in warning.message else (warning.file, kind_of(warning.message))
        firsts.setdefault(kind, warning)
    return [*firsts.values()]


def kind_of(message: str) -> str:
    """Remove a message's numbers and examples, which differ between batches for the same fault."""
    return re.sub(r'[0-9]+|\(".*"\)', "", message)
