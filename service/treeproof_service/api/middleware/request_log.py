"""Gives each request an id, writes its line in the log, and counts it in the metrics."""

import logging
import os
import re
import time

from flask import Flask, Response, request

from treeproof.json_objects import Json
from treeproof_service import logs
from treeproof_service.api import metrics
from treeproof_service.api.middleware.access import KEY_NAME
from treeproof_service.api.middleware.scopes import PROBES

HEADER = "X-Request-Id"
_BEGAN = "treeproof.began"
# An id that a proxy has sent is kept, unless it looks like a sentence or an API key.
_is_safe_id = re.compile(r"(?!tp_)[\w.:=-]{1,64}", re.ASCII).fullmatch
_METHODS = frozenset("DELETE GET HEAD OPTIONS PATCH POST PUT".split())


def register(app: Flask) -> None:
    """Call this before any other middleware, so that refused requests are logged too."""
    app.before_request(_begin)
    app.after_request(_end)


def _begin() -> None:
    environ = request.environ
    given = environ.get("HTTP_X_REQUEST_ID", "")
    logs.request_id.set(given if _is_safe_id(given) else os.urandom(8).hex())
    environ[_BEGAN] = time.perf_counter()
    metrics.IN_PROGRESS.inc()


def _end(response: Response) -> Response:
    environ, rule, method = request.environ, request.url_rule, request.method
    if (began := environ.pop(_BEGAN, None)) is None:
        return response
    response.headers[HEADER] = request_id = str(logs.request_id.get())
    # We log the route's pattern. The path and the query may hold the user's own text.
    route = _openapi_path(rule.rule) if rule else "unknown"
    line: Json = {"request_id": request_id, "method": method if method in _METHODS else "other"}
    line |= {"route": route, "status": response.status_code, "client": environ.get("REMOTE_ADDR")}
    if key := environ.get(KEY_NAME):
        line["key"] = key
    if signature := response.headers.get("Treeproof-Signature"):
        line["signature"] = signature
    if (location := response.headers.get("Location", "")).startswith("/v1/jobs/"):
        line["job"] = location.rpartition("/")[2]

    def record() -> None:
        seconds = time.perf_counter() - began
        metrics.IN_PROGRESS.dec()
        metrics.count_request(line["method"], route, line["status"], seconds)
        line["seconds"] = round(seconds, 4)
        is_logged = route not in PROBES and logging.root.isEnabledFor(logging.INFO)
        if is_logged and not logs.write("info", "request", line):
            metrics.LOST_LOG_LINES.inc()

    # A streamed response is recorded when it ends. But Werkzeug passes a file straight to the
    # server, and calls nothing when that closes.
    if response.is_streamed and not response.direct_passthrough:
        response.call_on_close(record)
    else:
        record()
    return response


def _openapi_path(rule: str) -> str:
    """Turn Flask's `/jobs/<id>` into OpenAPI's `/jobs/{id}`."""
    return rule.replace("<path:", "<").replace("<", "{").replace(">", "}")
