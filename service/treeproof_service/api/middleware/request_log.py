"""Each request's id, its line in the log and its count in the metrics."""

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
# A proxy's own id is kept, unless it could be a sentence or a key.
_is_an_id = re.compile(r"(?!tp_)[\w.:=-]{1,64}", re.ASCII).fullmatch
_METHODS = frozenset("DELETE GET HEAD OPTIONS PATCH POST PUT".split())


def register(app: Flask) -> None:
    """Call this first, so that refusals are recorded too."""
    app.before_request(_begin)
    app.after_request(_end)


def _begin() -> None:
    sent = request.environ
    given = sent.get("HTTP_X_REQUEST_ID", "")
    logs.request_id.set(given if _is_an_id(given) else os.urandom(8).hex())
    sent[_BEGAN] = time.perf_counter()
    metrics.IN_PROGRESS.inc()


def _end(response: Response) -> Response:
    sent, rule, method = request.environ, request.url_rule, request.method
    if (began := sent.pop(_BEGAN, None)) is None:
        return response
    response.headers[HEADER] = request_id = str(logs.request_id.get())
    # The route's pattern, and never the path or the query, which are the user's own text.
    route = _pattern(rule.rule) if rule else "unknown"
    line: Json = {"request_id": request_id, "method": method if method in _METHODS else "other"}
    line |= {"route": route, "status": response.status_code, "client": sent.get("REMOTE_ADDR")}
    if key := sent.get(KEY_NAME):
        line["key"] = key
    if signature := response.headers.get("Treeproof-Signature"):
        line["signature"] = signature
    if (location := response.headers.get("Location", "")).startswith("/v1/jobs/"):
        line["job"] = location.rpartition("/")[2]

    def record() -> None:
        seconds = time.perf_counter() - began
        metrics.IN_PROGRESS.dec()
        metrics.count(line["method"], route, line["status"], seconds)
        line["seconds"] = round(seconds, 4)
        is_logged = route not in PROBES and logging.root.isEnabledFor(logging.INFO)
        if is_logged and not logs.write("info", "request", line):
            metrics.LOST_LOG_LINES.inc()

    # A file is passed through as it is, and nothing is called when it closes.
    if response.is_streamed and not response.direct_passthrough:
        response.call_on_close(record)
    else:
        record()
    return response


def _pattern(rule: str) -> str:
    """As OpenAPI writes it."""
    return rule.replace("<path:", "<").replace("<", "{").replace(">", "}")
