"""The operations that need their whole input at once, and so are not sent in batches."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from treeproof_client._results import Json
from treeproof_client._service import Progress, Service
from treeproof_client._sources import CONLL_OR_PENN, File, Source, files, one_file
from treeproof_client._steps import Request, Steps, decode, operation


class Treebanks(Service):
    @operation
    def consistency(
        self,
        trees: Source,
        *,
        top: int | None = None,
        instances: int | None = None,
        longest: int | None = None,
        back_off: bool | None = None,
        annotators: bool | None = None,
        pos: str | None = None,
        possessives: bool | None = None,
        function_tags: bool | None = None,
        tables: Source | None = None,
        encoding: str | None = None,
    ) -> Steps[Json]:
        """Group the strings that Penn or dependency trees analyse in different ways."""
        query: Json = {"top": top, "instances": instances, "longest": longest, "pos": pos}
        query |= {"back_off": back_off, "annotators": annotators, "possessives": possessives}
        query |= {"function_tags": function_tags, "encoding": encoding}
        form = [("file", file) for file in files(trees, CONLL_OR_PENN)]
        form += [] if tables is None else [("tables", one_file(tables))]
        return self._json(Request("POST", "/v1/consistency", query, form=form))

    @operation
    def audit(
        self,
        treebank: Source,
        *,
        top: int | None = None,
        rules: str | None = None,
        lang: str | None = None,
        ignore: Sequence[str] = (),
        pos: str | None = None,
        encoder: str | None = None,
        encoding: str | None = None,
        timeout: float | None = None,
        progress: Progress | None = None,
        columns: str | Sequence[str] = (),
        threshold: float | None = None,
        mute: Sequence[str] = (),
        label_depth: str | None = None,
    ) -> Steps[Json]:
        """Check a treebank against itself, and return the findings, most suspect first."""
        query: Json = {"top": top, "rules": rules, "lang": lang, "ignore": ignore}
        query |= {"pos": pos, "label_depth": label_depth, "encoder": encoder, "encoding": encoding}
        query |= {"columns": columns, "threshold": threshold, "mute": mute}
        request = Request("POST", "/v1/audits", query, form=[("file", f) for f in files(treebank)])
        job = yield from self._run_job(request, timeout, progress)
        return decode((yield from self._result(job.id)), Json)

    @operation
    def compare(
        self,
        first: Source,
        second: Source,
        *,
        first_scheme: str | None = None,
        second_scheme: str | None = None,
        top: int | None = None,
        encoding: str | None = None,
    ) -> Steps[Json]:
        """Compare two parses of one text by their diagrams."""
        schemes = {"first_scheme": first_scheme, "second_scheme": second_scheme}
        query = {**schemes, "top": top, "encoding": encoding}
        form = [("first", one_file(first)), ("second", one_file(second))]
        return self._json(Request("POST", "/v1/comparisons", query, form=form))

    @operation
    def project(
        self,
        source: Source,
        target: Source,
        *,
        forward: Source | None = None,
        reverse: Source | None = None,
        valency: Source | None = None,
        gold: Source | None = None,
        rules: str | PathLike[str] | None = None,
        skip: Sequence[str] = (),
        k: int | None = None,
        types: str | None = None,
        filter: bool | None = None,
        min_confidence: float | None = None,
        count_from: int | None = None,
        swapped: str | None = None,
        encoder: str | None = None,
        encoding: str | None = None,
        timeout: float | None = None,
        progress: Progress | None = None,
    ) -> Steps[str]:
        """Project trees onto their translations, and return the new treebank as CoNLL-U.

        `rules` is the name of a shipped pack, or the path of a .toml file.
        """
        given = {"source": source, "target": target, "forward": forward, "reverse": reverse}
        given |= {"valency": valency, "gold": gold}
        form = [(name, one_file(each)) for name, each in given.items() if each is not None]
        if rules is not None and (not isinstance(rules, str) or rules.endswith(".toml")):
            form.append(("rules", File(str(rules), Path(rules).read_bytes())))
            rules = None
        query: Json = {"rules": rules, "skip": skip, "encoder": encoder}
        query |= {"k": k, "types": types, "filter": filter, "min_confidence": min_confidence}
        query |= {"count_from": count_from, "swapped": swapped, "encoding": encoding}
        request = Request("POST", "/v1/projections", query, form=form)
        job = yield from self._run_job(request, timeout, progress)
        return (yield from self._result(job.id)).text
