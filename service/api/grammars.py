"""The routes that build and manage grammars."""

from flask import Response

from service.api import requests, responses
from service.api.bodies import job_uploads, mapped_job_body, named_batches
from service.api.context import context
from service.api.jobs import accepted
from service.api.routing import NAME_PARAMETER, PROFILE_PARAMETER, Blueprint, answer
from treeproof.evaluation.matching import pair_up
from treeproof.scoring.options import Settings

routes = Blueprint("grammars", __name__, url_prefix="/v1", description="Build and manage grammars.")
_NAMED = [NAME_PARAMETER]
_OCTETS = "application/octet-stream"


@routes.get("/grammars")
@routes.response(200, responses.GrammarList)
def list_grammars() -> Response:
    """List the grammars, each with its active version."""
    return answer(context().grammars.list())


@routes.get("/grammars/<name>", parameters=_NAMED)
@routes.arguments(requests.VersionQuery, location="query", as_kwargs=True)
@routes.response(200, responses.Grammar)
def show_grammar(name: str, version: str | None = None) -> Response:
    """Describe a grammar and list its versions."""
    return answer(context().grammars.show(name, version))


@routes.delete("/grammars/<name>", parameters=_NAMED)
@routes.arguments(requests.VersionQuery, location="query", as_kwargs=True)
@routes.response(204)
def delete_grammar(name: str, version: str | None = None) -> Response:
    """Delete a grammar with all its versions, or one version that is not active."""
    context().grammars.delete(name, version)
    return Response(status=204)


@routes.post("/grammars/<name>/builds", parameters=_NAMED)
@routes.doc(requestBody=requests.TREEBANK_BODY)
@routes.arguments(requests.BuildQuery, location="query")
@routes.response(202, responses.Job)
def build_grammar(query: requests.Arguments, name: str) -> Response:
    """Build a grammar from a treebank. When the job has finished, its version is active."""
    config = context().config
    uploads = job_uploads(config, query.pop("encoding", None))
    job = context().jobs.submit_build(name, uploads, Settings(**query), config.max_sentence_words)
    return accepted(job)


@routes.put("/grammars/<name>/active", parameters=_NAMED)
@routes.arguments(requests.Activation, as_kwargs=True)
@routes.response(200, responses.Grammar)
def activate_version(name: str, version: str) -> Response:
    """Make a version the active one."""
    return answer(context().grammars.activate(name, version))


@routes.post("/grammars/<name>/rollback", parameters=_NAMED)
@routes.response(200, responses.Grammar)
def roll_back(name: str) -> Response:
    """Go back to the version that was active before."""
    return answer(context().grammars.roll_back(name))


@routes.get("/grammars/<name>/counts", parameters=_NAMED)
@routes.arguments(requests.CountQuery, location="query", as_kwargs=True)
@routes.response(200, responses.Count)
def look_up_count(name: str, version: str | None = None, **query: str) -> Response:
    """Look up an n-gram, rule, subrule, bigram or POS pair."""
    [(kind, text)] = query.items()
    return answer(context().grammars.count(name, version, kind, text))


@routes.get("/grammars/<name>/export", parameters=_NAMED)
@routes.arguments(requests.VersionQuery, location="query", as_kwargs=True)
@routes.response(200, requests.BINARY, content_type=_OCTETS)
def export_grammar(name: str, version: str | None = None) -> Response:
    """Download a version as one file."""
    response = Response(context().grammars.export(name, version), mimetype=_OCTETS)
    response.headers.set("Content-Disposition", "attachment", filename=f"{name}.grammar")
    return response


@routes.post("/grammars/<name>/import", parameters=_NAMED)
@routes.doc(requestBody={"required": True, "content": {_OCTETS: {"schema": requests.BINARY}}})
@routes.response(200, responses.Grammar)
def import_grammar(name: str) -> Response:
    """Verify an exported grammar, store it and make it active."""
    return answer(context().grammars.import_(name, mapped_job_body(context().config)))


@routes.put("/grammars/<name>/profiles/<profile>", parameters=[*_NAMED, PROFILE_PARAMETER])
@routes.doc(requestBody=requests.SAMPLE_BODY)
@routes.arguments(requests.CalibrationQuery, location="query")
@routes.response(200, responses.NewProfile)
def calibrate(query: requests.Arguments, name: str, profile: str) -> Response:
    """Fit the probabilities and the repair threshold to one parser."""
    sides = named_batches(context().config, query.get("encoding"), "parse", "gold")
    made = context().grammars.calibrate(
        name, query.get("version"), profile, pair_up(*sides), query.get("confidence")
    )
    skipped = [p.to_json(with_file=True) for side in sides for b in side for p in b.problems]
    return answer({**made, "warnings": skipped + made["warnings"]})


@routes.delete("/grammars/<name>/profiles/<profile>", parameters=[*_NAMED, PROFILE_PARAMETER])
@routes.arguments(requests.VersionQuery, location="query", as_kwargs=True)
@routes.response(204)
def delete_profile(name: str, profile: str, version: str | None = None) -> Response:
    """Delete a version's profile."""
    context().grammars.delete_profile(name, version, profile)
    return Response(status=204)
