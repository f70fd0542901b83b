"""Says which scope an API key must have for each route."""

from typing import Any

from werkzeug.routing import Rule

from treeproof_store.jobs.kinds.audit import AUDIT
from treeproof_store.jobs.kinds.build import BUILD
from treeproof_store.jobs.kinds.kind import JobKind
from treeproof_store.jobs.kinds.learning import LEARNING
from treeproof_store.jobs.kinds.parsing import PARSING
from treeproof_store.jobs.kinds.projection import PROJECTION
from treeproof_store.jobs.kinds.review import REVIEW
from treeproof_store.jobs.kinds.scoring import SCORING
from treeproof_store.jobs.kinds.training import TRAINING

PUBLIC = "public"
# These paths are not logged, and do not count towards the concurrency limit.
PROBES = ("/healthz", "/readyz")

_OF_BLUEPRINTS = {"docs": PUBLIC, "api-docs": PUBLIC, "web": PUBLIC}
_OF_PREFIXES = {"/v1/reviews": "review"}
_ROUTES = {
    PUBLIC: ["GET /", "GET /healthz", "GET /readyz"],
    "score": [
        "GET /metrics",
        "GET /v1/key",
        "GET /v1/grammars",
        "GET /v1/grammars/<name>",
        "GET /v1/grammars/<name>/counts",
        "GET /v1/grammars/<name>/signature",
        "POST /v1/grammars/<name>/score",
        "POST /v1/grammars/<name>/repair",
        "POST /v1/grammars/<name>/parse",
        "POST /v1/grammars/<name>/estimate",
        "POST /v1/consistency",
        "POST /v1/diagrams",
        "POST /v1/comparisons",
        "POST /v1/inception/<name>/predict",
        # A job's id cannot be guessed, and only an admin can list them.
        "GET /v1/jobs/<id>",
        "GET /v1/jobs/<id>/result",
        "DELETE /v1/jobs/<id>",
    ],
    "admin": [
        "POST /v1/grammars/<name>/import",
        "GET /v1/grammars/<name>/export",
        "PUT /v1/grammars/<name>/active",
        "POST /v1/grammars/<name>/rollback",
        "POST /v1/grammars/<name>/collect",
        "DELETE /v1/grammars/<name>",
        "PUT /v1/grammars/<name>/profiles/<profile>",
        "DELETE /v1/grammars/<name>/profiles/<profile>",
        "PUT /v1/reviews/<id>/profiles/<profile>",
        "GET /v1/jobs",
    ],
}
# A route that submits a job needs the scope that the kind of job names.
_JOB_ROUTES: dict[str, JobKind[Any]] = {
    "POST /v1/grammars/<name>/builds": BUILD,
    "POST /v1/grammars/<name>/scorings": SCORING,
    "POST /v1/grammars/<name>/parsings": PARSING,
    "POST /v1/reviews/<id>/rounds": LEARNING,
    "POST /v1/audits": AUDIT,
    "POST /v1/projections": PROJECTION,
    "POST /v1/reviews": REVIEW,
    "POST /v1/inception/<name>/train": TRAINING,
}
_OF_ROUTES = {route: scope for scope, routes in _ROUTES.items() for route in routes}


def scope_of(method: str, rule: Rule) -> str | None:
    """Return None for a route that is missing from this module. It then needs an admin's key."""
    route = f"{'GET' if method == 'HEAD' else method} {rule.rule}"
    if kind := _JOB_ROUTES.get(route):
        return kind.scope
    return (
        _OF_ROUTES.get(route)
        or _OF_PREFIXES.get("/".join(rule.rule.split("/")[:3]))
        or _OF_BLUEPRINTS.get(rule.endpoint.partition(".")[0])
    )
