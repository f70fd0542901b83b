"""The route that scores a parse."""

from flask import Response, request
from werkzeug.exceptions import NotAcceptable

from service.api import requests, responses
from service.api.bodies import direct_batches
from service.api.context import context
from service.api.routing import NAME_PARAMETER, Blueprint
from treeproof.checking.check import Check
from treeproof.checking.outputs import as_conllu, as_json, as_ndjson
from treeproof.checking.suspects import Selection
from treeproof.scoring.options import Options

routes = Blueprint("scores", __name__, url_prefix="/v1", description="Check parses.")

JSON, NDJSON, CONLLU = "application/json", "application/x-ndjson", "text/x-conllu"
_TEXT = {"type": "string"}
_DESCRIPTION = "As JSON; as NDJSON, a sentence a line; or as the input with the results in MISC."
_HEADERS = {
    "Treeproof-Signature": {"schema": _TEXT, "description": "All that the scores depend on."},
    "Treeproof-Problems": {"schema": {"type": "integer"}, "description": "With CoNLL-U: how many."},
    "Treeproof-Warnings": {"schema": {"type": "integer"}, "description": "With CoNLL-U: how many."},
}


@routes.post("/grammars/<name>/score", parameters=[NAME_PARAMETER])
@routes.doc(requestBody=requests.PARSE_BODY)
@routes.arguments(requests.ScoreQuery, location="query")
@routes.response(200, responses.Scores, description=_DESCRIPTION, headers=_HEADERS)
@routes.alt_response(200, schema=_TEXT, content_type=NDJSON, description=_DESCRIPTION, success=True)
@routes.alt_response(200, schema=_TEXT, content_type=CONLLU, description=_DESCRIPTION, success=True)
def score(query: requests.Arguments, name: str) -> Response:
    """Score every attachment, and suggest revisions."""
    wanted = _wanted_type()
    options = Options(
        method=query["method"], formula=query["formula"], revisions=query["revisions"]
    )
    selection = Selection.parse(query.get("top"), query.get("threshold"))
    scorer = context().grammars.scorer(name, query.get("version"), options)
    batches, several_files = direct_batches(context().config, query.get("encoding"))
    if wanted != JSON:
        # A refusal must come before the first byte of a streamed answer.
        batches = list(batches)
    check = Check(batches, scorer, selection, several_files=several_files)
    if wanted == JSON:
        response = Response(list(as_json(check)), mimetype=JSON)
    elif wanted == NDJSON:
        response = Response(as_ndjson(check), mimetype=NDJSON)
    else:
        encoding = "utf-8" if several_files else next(iter(batches)).encoding
        response = Response(list(as_conllu(check)), content_type=conllu_type(encoding))
        response.headers["Treeproof-Problems"] = len(check.problems)
        response.headers["Treeproof-Warnings"] = len(check.warnings)
    response.headers["Treeproof-Signature"] = scorer.signature
    return response


def conllu_type(encoding: str) -> str:
    """With the encoding's name as HTTP spells it."""
    charset = encoding.replace("-le", "le").replace("-be", "be").replace("iso8859", "iso-8859")
    return f"{CONLLU}; charset={charset}"


def _wanted_type() -> str:
    offered = [JSON, NDJSON, CONLLU]
    accepted = request.accept_mimetypes
    # `text/x-conllu; charset=utf-8` names the type too.
    bare = type(accepted)([(value.partition(";")[0], quality) for value, quality in accepted])
    if wanted := bare.best_match(offered) if accepted else JSON:
        return wanted
    raise NotAcceptable(f"Scores come as {', '.join(offered)}. Accept one of them.")
