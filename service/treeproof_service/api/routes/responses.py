"""Builds the responses that several routes give."""

import msgspec
from flask import Response, request, url_for
from werkzeug.exceptions import NotAcceptable

from treeproof.json_objects import Json

JSON, NDJSON, CONLLU = "application/json", "application/x-ndjson", "text/x-conllu"
OCTETS = "application/octet-stream"


def json_response(body: object, status: int = 200) -> Response:
    return Response(msgspec.json.encode(body) + b"\n", status, mimetype=JSON)


def accepted(job: Json) -> Response:
    """Answer 202 for a job that has been submitted, with its URL in the Location header."""
    response = json_response(job, 202)
    response.location = url_for("jobs.show_job", id=job["id"])
    return response


def negotiate_type(*offered: str) -> str:
    """Choose the media type that the Accept header prefers. The first is the default."""
    acceptable = request.accept_mimetypes
    # Parameters are dropped, so that `text/x-conllu; charset=utf-8` matches too.
    bare = type(acceptable)([(value.partition(";")[0], quality) for value, quality in acceptable])
    if wanted := bare.best_match(offered) if acceptable else offered[0]:
        return wanted
    raise NotAcceptable(f"This route answers in {', '.join(offered)}. Accept one of them.")
