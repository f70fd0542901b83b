"""The routes that score and repair a parse, and that make one."""

from collections.abc import Iterable
from dataclasses import fields

from flask import Response

from treeproof.audit.rules.ud import validator_for
from treeproof.checking import parse as parsing
from treeproof.checking import repair as repairing
from treeproof.checking.check import Check
from treeproof.checking.estimates import for_input
from treeproof.checking.highlights import as_highlighted_conllu
from treeproof.checking.outputs import as_conllu, as_json, as_ndjson
from treeproof.checking.suspects import Selection
from treeproof.formats.conll.sentence import Batch
from treeproof.methods.options import Options
from treeproof_service.api import concurrency_limit, slow_methods
from treeproof_service.api.context import context
from treeproof_service.api.routes.blueprint import Blueprint
from treeproof_service.api.routes.responses import (
    CONLLU,
    JSON,
    NDJSON,
    json_response,
    negotiate_type,
)
from treeproof_service.api.schemas import scores as schemas
from treeproof_service.api.schemas.bodies import SCORED_BODY, TEXT, UNPARSED_BODY
from treeproof_service.api.schemas.parameters import NAME_PARAMETER, Arguments
from treeproof_service.api.uploads.reading import direct_batches, lazy_batches, unparsed_batches

routes = Blueprint("scores", __name__, url_prefix="/v1", description="Check parses.")

_OPTIONS = [option.name for option in fields(Options)]
_DESCRIPTION = "As JSON; as NDJSON, a sentence a line; or as the input with the results in MISC."
_REPAIRED = "The repaired file; or, as JSON, the changes and the edges in DEPS to check."
_PARSED = "The input as CoNLL-U with its empty cells filled; or, as JSON, the sentences."
_HEADERS = {
    "Treeproof-Signature": {"schema": TEXT, "description": "All that the scores depend on."},
    "Treeproof-Problems": {"schema": {"type": "integer"}, "description": "With CoNLL-U: how many."},
    "Treeproof-Sentences": {
        "schema": {"type": "integer"},
        "description": "Likewise, broken or not.",
    },
    "Treeproof-Warnings": {"schema": {"type": "integer"}, "description": "With CoNLL-U: how many."},
}
_COUNTS = {
    "Treeproof-Words": {"schema": {"type": "integer"}, "description": "In the parsed sentences."},
    "Treeproof-Attached": {"schema": {"type": "integer"}, "description": "Got a head or a label."},
}
_CONCLUSION = {
    "Treeproof-Conclusion": {"schema": TEXT, "description": "If the parser was estimated."}
}


@routes.post("/grammars/<name>/score", parameters=[NAME_PARAMETER])
@routes.doc(requestBody=SCORED_BODY)
@routes.arguments(schemas.DirectScoreQuery, location="query")
@routes.response(200, schemas.Scores, description=_DESCRIPTION, headers=_HEADERS)
@routes.alt_response(200, schema=TEXT, content_type=NDJSON, description=_DESCRIPTION, success=True)
@routes.alt_response(200, schema=TEXT, content_type=CONLLU, description=_DESCRIPTION, success=True)
def score(query: Arguments, name: str) -> Response:
    """Score every attachment, and suggest revisions."""
    wanted = negotiate_type(JSON, NDJSON, CONLLU)
    query["groups"] = query["groups"] and wanted != CONLLU
    options = Options.choose(**{key: query[key] for key in _OPTIONS if key in query})
    selection = Selection.parse(
        query.get("top"), query.get("threshold"), query["suspects_only"] and wanted != CONLLU
    )
    scorer = context().grammars.scorer(name, query.get("version"), options)
    batches, several_files = direct_batches(context().config, query.get("encoding"))
    batches = slow_methods.admit(scorer, batches)
    if wanted != JSON:
        # A refusal must come before the first byte of a streamed answer.
        batches = list(batches)
    with concurrency_limit.scoring_lock():
        check = Check(batches, scorer, selection, several_files=several_files)
        if wanted == JSON:
            response = Response(b"".join(as_json(check)), mimetype=JSON)
        elif wanted == NDJSON:
            response = Response(concurrency_limit.in_turns(as_ndjson(check)), mimetype=NDJSON)
        else:
            write = as_highlighted_conllu if query["highlight"] else as_conllu
            response = _conllu_response(write(check), check, next(iter(batches)))
    response.headers["Treeproof-Signature"] = check.scorer.provenance.signature
    return response


@routes.post("/grammars/<name>/repair", parameters=[NAME_PARAMETER])
@routes.doc(requestBody=SCORED_BODY)
@routes.arguments(schemas.RepairQuery, location="query")
@routes.response(
    200, TEXT, content_type=CONLLU, description=_REPAIRED, headers=_HEADERS | _CONCLUSION
)
@routes.alt_response(200, schema=schemas.Changes, description=_REPAIRED, success=True)
def repair(query: Arguments, name: str) -> Response:
    """Apply the revisions that are sure, and record each in MISC."""
    wanted = negotiate_type(CONLLU, JSON)
    options = Options(**{key: query[key] for key in _OPTIONS if key in query})
    scorer = context().grammars.scorer(name, query.get("version"), options)
    unread, several_files = direct_batches(context().config, query.get("encoding"))
    batches = list(slow_methods.admit(scorer, unread, "Send smaller batches"))
    if not query["force"]:
        repairing.require_same_scheme(batches, scorer)
    validator = validator_for(query.get("rules"), query.get("lang"))
    with concurrency_limit.scoring_lock():
        run = repairing.Repair(
            batches, scorer, query.get("lead"), several_files=several_files, validator=validator
        )
        if wanted == JSON:
            response = Response(list(repairing.as_json(run)), mimetype=JSON)
        else:
            response = _conllu_response(repairing.as_conllu(run), run, batches[0])
    response.headers["Treeproof-Signature"] = run.scorer.provenance.signature
    if run.conclusion:
        response.headers["Treeproof-Conclusion"] = run.conclusion
    return response


@routes.post("/grammars/<name>/parse", parameters=[NAME_PARAMETER])
@routes.doc(requestBody=UNPARSED_BODY)
@routes.arguments(schemas.EstimateQuery, location="query")
@routes.response(200, TEXT, content_type=CONLLU, description=_PARSED, headers=_HEADERS | _COUNTS)
@routes.alt_response(200, schema=schemas.Parses, description=_PARSED, success=True)
def parse(query: Arguments, name: str) -> Response:
    """Give each sentence its tags and its tree, where they are empty."""
    wanted = negotiate_type(CONLLU, JSON)
    options = Options(method=query.get("method"))
    scorer = context().grammars.scorer(name, query.get("version"), options)
    batches, several_files = unparsed_batches(context().config, query.get("encoding"))
    slow_methods.admit(scorer, batches, "Send less, or POST it to /v1/grammars/{name}/parsings")
    with concurrency_limit.scoring_lock():
        run = parsing.Parse(batches, scorer, several_files=several_files)
        if wanted == JSON:
            response = Response(list(parsing.as_json(run)), mimetype=JSON)
        else:
            response = _conllu_response(parsing.as_conllu(run), run, batches[0])
    response.headers["Treeproof-Signature"] = scorer.provenance.signature
    response.headers.update({"Treeproof-Words": run.words, "Treeproof-Attached": run.attached})
    return response


@routes.post("/grammars/<name>/estimate", parameters=[NAME_PARAMETER])
@routes.doc(requestBody=SCORED_BODY)
@routes.arguments(schemas.EstimateQuery, location="query")
@routes.response(200, schemas.Signature)
def estimate(query: Arguments, name: str) -> Response:
    """Estimate how good a parser is, from the first 30,000 words of its output.

    Give the `token` as `?estimate=` with each part of a large input. The answer has no `estimate`
    if there are under 2,000 words, or the grammar is too old.
    """
    options = Options(method=query.get("method"))
    scorer = context().grammars.scorer(name, query.get("version"), options)
    batches = lazy_batches(context().config, query.get("encoding"))
    slow_methods.join_queue(scorer)
    with concurrency_limit.scoring_lock():
        scorer, _ = for_input(scorer, batches, always=True)
    return json_response(scorer.provenance.to_whole_json())


@routes.get("/grammars/<name>/signature", parameters=[NAME_PARAMETER])
@routes.arguments(schemas.SignatureQuery, location="query")
@routes.response(200, schemas.Signature)
def signature(query: Arguments, name: str) -> Response:
    """Say what scores would rest on, for a client that sends one input in many requests.

    Like scoring, this goes on while Redis is down.
    """
    version = query.pop("version", None)
    scorer = context().grammars.scorer(name, version, Options.choose(**query))
    limit = slow_methods.word_limit(scorer)
    return json_response(
        scorer.provenance.to_whole_json() | ({"max_words": limit} if limit else {})
    )


def _conllu_response(
    chunks: Iterable[bytes], run: Check | repairing.Repair | parsing.Parse, first: Batch
) -> Response:
    encoding = "utf-8" if run.several_files else first.encoding
    # HTTP spells these encodings differently from Python.
    charset = encoding.replace("-le", "le").replace("-be", "be").replace("iso8859", "iso-8859")
    response = Response(list(chunks), content_type=f"{CONLLU}; charset={charset}")
    response.headers["Treeproof-Problems"] = len(run.problems)
    skipped = sum(problem.index is not None for problem in run.problems)
    response.headers["Treeproof-Sentences"] = run.sentences + skipped
    response.headers["Treeproof-Warnings"] = len(run.warnings)
    return response
