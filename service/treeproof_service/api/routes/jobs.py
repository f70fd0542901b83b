"""The routes that follow long work."""

from flask import Response, url_for

from treeproof.json_objects import Json
from treeproof_service.api.context import context
from treeproof_service.api.routes.blueprint import Blueprint, answer
from treeproof_service.api.routes.scores import CONLLU, NDJSON
from treeproof_service.api.schemas import responses, store_schemas

routes = Blueprint("jobs", __name__, url_prefix="/v1/jobs", description="Follow long work.")
_RESULT = "JSON; CoNLL-U from a job that makes trees; or from a scoring, the format that it named."
_TEXT = {"type": "string"}


def accepted(job: Json) -> Response:
    """The answer of a route that has submitted a job."""
    response = answer(job, 202)
    response.location = url_for("jobs.show_job", id=job["id"])
    return response


@routes.get("")
@routes.arguments(store_schemas.JobsQuery, location="query", as_kwargs=True)
@routes.response(200, store_schemas.JobList)
def list_jobs(limit: int, state: str | None = None) -> Response:
    """List the jobs of the last week, the newest first."""
    return answer(context().jobs.list(state, limit))


@routes.delete("/<id>")
@routes.response(200, responses.Job)
def cancel_job(id: str) -> Response:
    """Stop a job, or delete the result of one that has finished."""
    return answer(context().jobs.cancel(id))


@routes.get("/<id>")
@routes.response(200, responses.Job)
def show_job(id: str) -> Response:
    """Say how far a job has come, and at its end its result or its error."""
    return answer(context().jobs.get(id))


@routes.get("/<id>/result")
@routes.response(200, {"type": "object"}, description=_RESULT)
@routes.alt_response(200, schema=_TEXT, content_type=CONLLU, description=_RESULT, success=True)
@routes.alt_response(200, schema=_TEXT, content_type=NDJSON, description=_RESULT, success=True)
def download_result(id: str) -> Response:
    """Download the whole result of a finished job."""
    chunks, media_type = context().jobs.output(id)
    return Response(chunks, content_type=media_type)
