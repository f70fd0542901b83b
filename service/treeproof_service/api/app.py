"""The Flask app."""

import flask_smorest
from flask import Flask, Response, request

from treeproof import __version__
from treeproof_service.api import concurrency_limit, problems
from treeproof_service.api.context import Context
from treeproof_service.api.middleware import cors, request_log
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
        """No route has pages."""

    def _register_responses(self) -> None:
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
    app.extensions["treeproof"] = Context(config, stored, work, Reviews(stored, work, config))
    api = _Api(app)
    for module in _ROUTES:
        api.register_blueprint(module.routes)
    app.register_blueprint(docs.routes)
    app.register_blueprint(metrics.routes)
    app.register_blueprint(web.routes)
    problems.register(app)
    request_log.register(app)
    cors.register(app, config.cors_origins)
    Access(redis, config, keys_required=keys_required).register(app)
    app.before_request(_take_turn)
    app.after_request(_forbid_sniffing)
    return app


def _take_turn() -> None:
    if request.path not in PROBES:
        concurrency_limit.move(concurrency_limit.SMALL)


def _forbid_sniffing(response: Response) -> Response:
    # Answers repeat users' text, which no browser may take for a page.
    response.headers["X-Content-Type-Options"] = "nosniff"
    return response
