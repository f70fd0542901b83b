"""Puts the Flask app together from its routes and its middleware."""

import flask_smorest
from flask import Flask, request

from treeproof import __version__
from treeproof_service.api import concurrency_limit, problems
from treeproof_service.api.context import Context
from treeproof_service.api.middleware import (
    cors,
    error_handlers,
    first_release,
    request_log,
    security_headers,
)
from treeproof_service.api.middleware.access import SECURITY, Access
from treeproof_service.api.middleware.scopes import PROBES
from treeproof_service.api.routes import (
    audits,
    consistency,
    diagrams,
    docs,
    grammars,
    inception,
    jobs,
    metrics,
    projections,
    reviews,
    scores,
    status,
    web,
)
from treeproof_service.api.routes.blueprint import REFUSED
from treeproof_service.api.schemas.problems import Problem
from treeproof_service.backend.local.grammars import LocalGrammars
from treeproof_service.config import Config
from treeproof_service.reviews.reviews import Reviews
from treeproof_store.connection.urls import connect, connect_queue
from treeproof_store.grammars.disk_cache import DiskCache
from treeproof_store.grammars.store import GrammarStore
from treeproof_store.jobs.client import Jobs

# These are the routes that openapi.yaml describes, in its order.
_ROUTES = (
    scores,
    consistency,
    audits,
    reviews,
    diagrams,
    grammars,
    projections,
    jobs,
    inception,
    status,
)
_DESCRIPTION = "Tells you which attachments in a parse are probably wrong, and what they should be."


class _Api(flask_smorest.Api):  # type: ignore[misc]
    ERROR_SCHEMA = Problem

    def _register_pagination_header(self) -> None:
        """Leave flask-smorest's pagination header out of the spec, since no route sends it."""

    def _register_responses(self) -> None:
        """Declare our two error responses, in place of flask-smorest's one for each status."""
        for name, description in (
            (REFUSED, "The input or an option is refused."),
            (self.DEFAULT_ERROR_RESPONSE_NAME, "Any other error."),
        ):
            content = {problems.MEDIA_TYPE: {"schema": self.ERROR_SCHEMA}}
            response = {"description": description, "content": content}
            self.spec.components.response(name, response, lazy=True)


def create_app(redis_url: str, config: Config, *, keys_required: bool = False) -> Flask:
    app = Flask("treeproof", static_folder=None)
    app.config.update(
        API_TITLE="treeproof",
        API_VERSION=__version__,
        API_SPEC_OPTIONS={"info": {"description": _DESCRIPTION}, **SECURITY},
        OPENAPI_VERSION="3.1.0",
        OPENAPI_URL_PREFIX="/",
    )
    redis = connect(redis_url, config.redis_seconds)
    queue = connect_queue(redis_url, config.queue_url, config.redis_seconds)
    stored = LocalGrammars(GrammarStore(redis), DiskCache(config.cache_dir, config.cache_bytes))
    work = Jobs(queue, timeout=config.job_seconds, spool_bytes=config.spool_bytes, store=redis)
    reviews = Reviews(stored, work, config, concurrency_limit.move_to_slow)
    app.extensions["treeproof"] = Context(config, stored, work, reviews)
    api = _Api(app)
    for module in _ROUTES:
        api.register_blueprint(module.routes)
    app.register_blueprint(docs.routes)
    app.register_blueprint(metrics.routes)
    app.register_blueprint(web.routes)
    error_handlers.register(app)
    # A request passes the middleware in this order, and its response in the reverse order.
    request_log.register(app)
    cors.register(app, config.cors_origins)
    Access(redis, config, keys_required=keys_required).register(app)
    security_headers.register(app)
    first_release.register(app)
    app.before_request(_wait_for_slot)
    return app


def _wait_for_slot() -> None:
    if request.path not in PROBES:
        concurrency_limit.move_to(concurrency_limit.SMALL)
