"""The routes that follow long work."""

from flask import Response, url_for

from service.api import responses
from service.api.context import context
from service.api.routing import Blueprint, answer
from service.api.scores import CONLLU
from treeproof.json_objects import Json

routes = Blueprint("jobs", __name__, url_prefix="/v1/jobs", description="Follow long work.")
_RESULT = "JSON, or CoNLL-U from a job that makes trees."
_TEXT = {"type": "string"}


def accepted(job: Json) -> Response:
    """The answer of a route that has submitted a job."""
    response = answer(job, 202)
    response.location = url_for("jobs.show_job", id=job["id"])
    return response


@routes.get("/<id>")
@routes.response(200, responses.Job)
def show_job(id: str) -> Response:
    """Say how far a job has come, and at its end its result or its error."""
    return answer(context().jobs.get(id))


@routes.get("/<id>/result")
@routes.response(200, {"type": "object"}, description=_RESULT)
@routes.alt_response(200, schema=_TEXT, content_type=CONLLU, description=_RESULT, success=True)
def download_result(id: str) -> Response:
    """Download the whole result of a finished job."""
    chunks, media_type = context().jobs.output(id)
    return Response(chunks, content_type=media_type)
