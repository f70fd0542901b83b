"""The routes that say whether the service is up, and whom it takes the caller for."""

from flask import Response, request

from treeproof_service.api.middleware.access import KEY_NAME, KEY_SCOPE
from treeproof_service.api.routes.blueprint import Blueprint
from treeproof_service.api.routes.responses import json_response
from treeproof_service.api.schemas import status as schemas

routes = Blueprint("status", __name__, description="Probes.")


@routes.get("/healthz")
@routes.response(200, schemas.Status)
def health() -> Response:
    """Say that the process is alive."""
    return json_response({"status": "ok"})


@routes.get("/readyz")
@routes.response(200, schemas.Status)
def readiness() -> Response:
    """Say that the kernels are loaded.

    No request is answered before they are. The service stays ready while Redis is down, since it
    goes on scoring with the grammars that it holds.
    """
    return json_response({"status": "ready"})


@routes.get("/v1/key")
@routes.response(200, schemas.KeyInUse)
def show_key() -> Response:
    """Name the API key that came with this request."""
    environ = request.environ
    return json_response({"name": environ.get(KEY_NAME), "scope": environ.get(KEY_SCOPE)})
