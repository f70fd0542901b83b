"""Keeps the first release's `treeproof … --server` working with this server.

That command fails on a problem or a warning with a field that it does not know. So it gets them
without the later fields. It is known by its headers, which later commands no longer send.
"""

import msgspec
from flask import Flask, Response, request

from treeproof_service.api.context import context
from treeproof_store.jobs.kinds.audit import AUDIT

_FIELDS = "file", "line", "message"
# It reads these answers in another way, which passes over unknown fields.
_LEFT_ALONE = "scores.score", "scores.repair", "scores.parse"


def register(app: Flask) -> None:
    app.after_request(_for_the_first_release)


def _for_the_first_release(response: Response) -> Response:
    is_its_request = (
        request.user_agent.string.startswith("Python-urllib/")
        and request.headers.get("Accept") == "application/json"
        and request.content_type
    )
    if is_its_request and response.status_code < 300 and response.is_json and _is_decoded():
        answer = msgspec.json.decode(response.get_data())
        for holder in answer, answer.get("result") or {}:
            for kind in holder.keys() & {"problems", "warnings"}:
                holder[kind] = [{k: v for k, v in r.items() if k in _FIELDS} for r in holder[kind]]
        response.set_data(msgspec.json.encode(answer) + b"\n")
    return response


def _is_decoded() -> bool:
    """Of the results of jobs, which can be very large, it decodes only an audit's."""
    if request.endpoint == "jobs.download_result":
        return bool(context().jobs.get((request.view_args or {})["id"])["kind"] == AUDIT.name)
    return request.endpoint not in _LEFT_ALONE and not request.path.startswith("/v1/reviews")
