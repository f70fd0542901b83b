"""Builds error responses. Every one is a problem document, as RFC 9457 defines it."""

from http import HTTPStatus
from typing import Any

import msgspec
from flask import Response
from werkzeug.exceptions import RequestTimeout

from treeproof_service.config import variable

MEDIA_TYPE = "application/problem+json"
_RETRY_SECONDS = "5"


def problem(status: int, detail: str, **extensions: Any) -> Response:
    body = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status}
    # The detail may quote a client's text with lone surrogates in it, which JSON cannot encode.
    body |= {"detail": detail.encode(errors="replace").decode(), **extensions}
    response = Response(msgspec.json.encode(body) + b"\n", status, mimetype=MEDIA_TYPE)
    if status == HTTPStatus.SERVICE_UNAVAILABLE:
        response.headers["Retry-After"] = _RETRY_SECONDS
    return response


def too_slow() -> RequestTimeout:
    return RequestTimeout(
        f"The body came too slowly. Send it with no pause, or raise {variable('client_seconds')}."
    )
