"""The routes that list, follow and cancel jobs, and download their results."""

from flask import Response

from treeproof_service.api.context import context
from treeproof_service.api.routes.blueprint import Blueprint
from treeproof_service.api.routes.responses import CONLLU, NDJSON, json_response
from treeproof_service.api.schemas import jobs as schemas
from treeproof_service.api.schemas.bodies import TEXT

routes = Blueprint("jobs", __name__, url_prefix="/v1/jobs", description="Follow long work.")
_RESULT = "JSON; CoNLL-U from a job that makes trees; or from a scoring, the format that it named."


@routes.get("")
@routes.arguments(schemas.JobsQuery, location="query", as_kwargs=True)
@routes.response(200, schemas.JobList)
def list_jobs(limit: int, state: str | None = None) -> Response:
    """List the jobs of the last week, the newest first."""
    return json_response(context().jobs.list(state, limit))


@routes.delete("/<id>")
@routes.response(200, schemas.Job)
def cancel_job(id: str) -> Response:
    """Stop a job, or delete the result of one that has finished."""
    return json_response(context().jobs.cancel(id))


@routes.get("/<id>")
@routes.response(200, schemas.Job)
def show_job(id: str) -> Response:
    """Say how far a job has come, and at its end its result or its error."""
    return json_response(context().jobs.get(id))


@routes.get("/<id>/result")
@routes.response(200, {"type": "object"}, description=_RESULT)
@routes.alt_response(200, schema=TEXT, content_type=CONLLU, description=_RESULT, success=True)
@routes.alt_response(200, schema=TEXT, content_type=NDJSON, description=_RESULT, success=True)
def download_result(id: str) -> Response:
    """Download the whole result of a finished job."""
    chunks, media_type = context().jobs.output(id)
    return Response(chunks, content_type=media_type)
