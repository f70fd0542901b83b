"""The operations that build and manage grammars. Each returns its route's JSON."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import httpx2
import msgspec

from treeproof_client._errors import TreeproofError
from treeproof_client._results import Job, Json, Parsed
from treeproof_client._service import Progress, Service, on_grammar, segment
from treeproof_client._sources import Source, files, opinion_files
from treeproof_client._steps import Request, Steps, operation

_TOO_LARGE = 413


def _name(grammar: str) -> str:
    """Refuse NAME@VERSION, for the routes that would ignore the version."""
    if "@" in grammar:
        raise ValueError("Give the name alone. To go to a version, call activate(NAME, VERSION).")
    return grammar


class Grammars(Service):
    @operation
    def build(
        self,
        treebank: Source,
        *,
        grammar: str,
        simulations: bool | None = None,
        contrast: bool | None = None,
        examples: bool | None = None,
        pos: str | None = None,
        longest_ngram: int | None = None,
        encoder: str | None = None,
        encoding: str | None = None,
        timeout: float | None = None,
        progress: Progress | None = None,
        label_depth: str | None = None,
    ) -> Steps[Json]:
        """Build a grammar, and return once its version is the active one."""
        query: Json = {"simulations": simulations, "contrast": contrast, "examples": examples}
        query |= {"encoder": encoder, "label_depth": label_depth}
        settings = {**query, "pos": pos, "longest_ngram": longest_ngram, "encoding": encoding}
        form = [("file", file) for file in files(treebank)]
        request = on_grammar("POST", grammar, "/builds", settings, form=form)
        return (yield from self._run_job(request, timeout, progress)).result or {}

    @operation
    def grammars(self) -> Steps[list[Json]]:
        """List the grammars, each with its active version."""
        listed: list[Json] = (yield from self._json(Request("GET", "/v1/grammars")))["grammars"]
        return listed

    @operation
    def grammar(self, grammar: str) -> Steps[Json]:
        """Describe a grammar, with its versions and profiles."""
        return self._json(on_grammar("GET", grammar))

    @operation
    def activate(self, grammar: str, version: str) -> Steps[Json]:
        """Make a version the active one."""
        body = msgspec.json.encode({"version": version})
        return self._json(on_grammar("PUT", _name(grammar), "/active", body=body))

    @operation
    def rollback(self, grammar: str) -> Steps[Json]:
        """Go back to the version that was active before."""
        return self._json(on_grammar("POST", _name(grammar), "/rollback", repeatable=False))

    @operation
    def collect(
        self, grammar: str, *, keep: int | None = None, dry_run: bool | None = None
    ) -> Steps[Json]:
        """Delete the old versions that nothing needs."""
        query = {"keep": keep, "dry_run": dry_run}
        return self._json(on_grammar("POST", grammar, "/collect", query))

    @operation
    def score_corpus(
        self,
        /,
        corpus: Source,
        *,
        grammar: str,
        timeout: float | None = None,
        progress: Progress | None = None,
        second_opinions: Sequence[Source] = (),
        **options: str | int | bool | None,
    ) -> Steps[Job]:
        """Score on the server's workers, with the route's options. `result` has the scores."""
        form = [("file", file) for file in files(corpus)] + opinion_files(second_opinions)
        request = on_grammar("POST", grammar, "/scorings", options, form=form)
        return self._run_job(request, timeout, progress)

    @operation
    def parse(
        self,
        text: Source,
        *,
        grammar: str,
        method: str | None = None,
        encoding: str | None = None,
        timeout: float | None = None,
        progress: Progress | None = None,
    ) -> Steps[Parsed]:
        """Give each sentence its tags and its tree, where they are empty.

        Input that is too large for one request goes to a job, with `timeout` and `progress`.
        """
        query, form = {"method": method, "encoding": encoding}, [("file", f) for f in files(text)]
        try:
            request = on_grammar(
                "POST", grammar, "/parse", query, form=form, accept="text/x-conllu"
            )
            response = yield from self._send(request)
            summary = yield from self._parse_summary(request, response)
        except TreeproofError as error:
            if error.status != _TOO_LARGE:
                raise
            request = on_grammar("POST", grammar, "/parsings", query, form=form)
            job = yield from self._run_job(request, timeout, progress)
            summary, response = job.result or {}, (yield from self._result(job.id))
        parsed = response.content.decode(
            response.charset_encoding or encoding or "utf-8", "surrogateescape"
        )
        return msgspec.convert(summary | {"text": parsed}, Parsed)

    def _parse_summary(self, request: Request, response: httpx2.Response) -> Steps[Json]:
        """CoNLL-U comes with only the number of problems and warnings. JSON lists them."""
        headers = response.headers
        if (headers["Treeproof-Problems"], headers["Treeproof-Warnings"]) != ("0", "0"):
            return (yield from self._json(replace(request, accept="application/json")))
        counts = {name: int(headers[f"Treeproof-{name}"]) for name in ("words", "attached")}
        return counts | {
            "signature": headers["Treeproof-Signature"],
            "problems": [],
            "warnings": [],
        }

    @operation
    def delete_grammar(self, grammar: str) -> Steps[None]:
        """Delete NAME with all its versions, or one NAME@VERSION that is not active."""
        yield from self._send(on_grammar("DELETE", grammar, repeatable=False))

    @operation
    def export_grammar(self, grammar: str, path: str | PathLike[str]) -> Steps[None]:
        """Write a version to a file, which `treeproof.load_grammar` and the plug-ins open."""
        response = yield from self._send(on_grammar("GET", grammar, "/export", accept="*/*"))
        Path(path).write_bytes(response.content)

    @operation
    def import_grammar(self, grammar: str, path: str | PathLike[str]) -> Steps[Json]:
        """Store an exported grammar under this name, and make it active."""
        return self._json(
            on_grammar("POST", _name(grammar), "/import", body=Path(path).read_bytes())
        )

    @operation
    def count(
        self,
        grammar: str,
        *,
        ngram: str | None = None,
        rule: str | None = None,
        subrule: str | None = None,
        bigram: str | None = None,
        pair: str | None = None,
    ) -> Steps[Json]:
        """Look up one n-gram, rule, subrule, bigram or POS pair."""
        query = {"ngram": ngram, "rule": rule, "subrule": subrule, "bigram": bigram, "pair": pair}
        return self._json(on_grammar("GET", grammar, "/counts", query))

    @operation
    def signature(
        self,
        grammar: str,
        *,
        method: str | None = None,
        formula: str | None = None,
        profile: str | None = None,
    ) -> Steps[Json]:
        """Return the version, the signature and the scheme that scores would have."""
        query = {"method": method, "formula": formula, "profile": profile}
        return self._json(on_grammar("GET", grammar, "/signature", query))

    @operation
    def calibrate(
        self,
        parse: Source,
        *,
        gold: Source | None = None,
        grammar: str,
        profile: str,
        confidence: str | None = None,
        encoding: str | None = None,
        second_opinions: Sequence[Source] = (),
    ) -> Steps[Json]:
        """Fit a profile to one parser's output and its corrected copy, or else estimate one."""
        form = [*(("parse", file) for file in files(parse)), *opinion_files(second_opinions)]
        form += [("gold", file) for file in ([] if gold is None else files(gold))]
        path, query = f"/profiles/{segment(profile)}", {"confidence": confidence}
        return self._json(
            on_grammar("PUT", grammar, path, query | {"encoding": encoding}, form=form)
        )

    @operation
    def delete_profile(self, grammar: str, profile: str) -> Steps[None]:
        """Delete a version's profile."""
        path = f"/profiles/{segment(profile)}"
        yield from self._send(on_grammar("DELETE", grammar, path, repeatable=False))
