"""Every error as an RFC 9457 problem."""

from http import HTTPStatus
from typing import Any

import msgspec
from flask import Flask, Response, current_app, request
from redis import ConnectionError as RedisConnectionError
from redis import OutOfMemoryError, RedisError
from werkzeug.exceptions import HTTPException, MethodNotAllowed, RequestTimeout

from treeproof.errors import InputError, LimitError, quote
from treeproof_service import logs
from treeproof_service.config import variable
from treeproof_store.errors import ConflictError, NotFoundError, StoreError

MEDIA_TYPE = "application/problem+json"
_RETRY_SECONDS = "5"


def problem(status: int, detail: str, **extensions: Any) -> Response:
    body = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status}
    # What a client sent may hold lone surrogates, which JSON cannot.
    body |= {"detail": detail.encode(errors="replace").decode(), **extensions}
    response = Response(msgspec.json.encode(body) + b"\n", status, mimetype=MEDIA_TYPE)
    if status == HTTPStatus.SERVICE_UNAVAILABLE:
        response.headers["Retry-After"] = _RETRY_SECONDS
    return response


def too_slow() -> RequestTimeout:
    return RequestTimeout(
        f"The body came too slowly. Send it with no pause, or raise {variable('client_seconds')}."
    )


def register(app: Flask) -> None:
    app.register_error_handler(InputError, _input)
    app.register_error_handler(StoreError, _store)
    app.register_error_handler(RedisError, _redis)
    app.register_error_handler(HTTPException, _http)
    app.register_error_handler(Exception, _fault)


def _input(error: InputError) -> Response:
    place = {key: value for key, value in (("file", error.file), ("line", error.line)) if value}
    return problem(413 if isinstance(error, LimitError) else 422, str(error), **place)


def _store(error: StoreError) -> Response:
    return problem({NotFoundError: 404, ConflictError: 409}.get(type(error), 503), str(error))


def _redis(error: RedisError) -> Response:
    # Any other error's message may repeat the command, with the user's text in it.
    cause = error if isinstance(error, RedisConnectionError) else type(error).__name__
    current_app.logger.warning("Redis failed: %s", cause)
    if isinstance(error, OutOfMemoryError):
        return problem(503, "Redis is full. Delete old grammar versions, or give it more memory.")
    return problem(
        503,
        "Redis cannot be reached. Scoring goes on with the grammars that this server has used; "
        "try anything else again shortly.",
    )


def _fault(error: Exception) -> Response:
    current_app.logger.error("A request met a fault.", exc_info=error)
    return problem(500, f"The server met a fault. Its log has it as {logs.request_id.get()}.")


def _http(error: HTTPException) -> Response:
    status = error.code or 500
    if invalid := getattr(error, "data", {}).get("messages"):
        return problem(status, " ".join(_describe_invalid(invalid)))
    if isinstance(error, MethodNotAllowed):
        allowed = ", ".join(sorted(error.valid_methods or ()))
        response = problem(status, f"This route does not take {request.method}. Use {allowed}.")
        response.headers["Allow"] = allowed
        return response
    if status == HTTPStatus.NOT_FOUND:
        return problem(status, f"There is no route {quote(request.path)}. /docs lists them.")
    return problem(status, error.description or "")


def _describe_invalid(messages: Any, name: str = "") -> list[str]:
    """Flatten marshmallow's messages, which nest by location and field."""
    if isinstance(messages, dict):
        return [text for key, inner in messages.items() for text in _describe_invalid(inner, key)]
    subject = "The request" if name in ("_schema", "json") else quote(str(name))
    return [f"{subject}: {message}" for message in messages]
