"""Decides whether a request is allowed.

A service that has API keys checks the request's key, the key's scope and its rate limit. A service
without keys checks only that the request does not come from another site.
"""

import re
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask, Response, request
from redis import Redis

from treeproof_service.api.middleware import cross_site
from treeproof_service.api.middleware.scopes import PUBLIC, scope_of
from treeproof_service.api.problems import problem
from treeproof_service.config import Config, variable
from treeproof_store.access.api_key_cache import ApiKeyCache
from treeproof_store.access.api_keys import ApiKeyStore
from treeproof_store.access.rate_limit import RateLimit

# This goes into the OpenAPI document. The empty alternative stands for a service without keys.
SECURITY = {
    "security": [{"key": []}, {}],
    "components": {"securitySchemes": {"key": {"type": "http", "scheme": "bearer"}}},
}
# The entries of the WSGI environment that hold the name and the scope of the request's API key.
KEY_NAME = "treeproof.key_name"
KEY_SCOPE = "treeproof.key_scope"
# INCEpTION cannot send a header, so its key is the last segment of the URL that it is given.
_KEY_IN_PATH = re.compile(r"(/v1/inception/[^/]+)/(tp_[^/]*)/*(/[^/]*)?")


class Access:
    def __init__(self, redis: Redis, config: Config, *, keys_required: bool) -> None:
        self.key_cache = ApiKeyCache(ApiKeyStore(redis), required=keys_required)
        self._rate_limit = RateLimit(redis)
        self._config = config

    def register(self, app: Flask) -> None:
        inner = app.wsgi_app

        def move_key_to_header(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
            # The key leaves the path before routing, so that no error message can repeat it.
            if found := _KEY_IN_PATH.fullmatch(environ.get("PATH_INFO", "")):
                environ["PATH_INFO"] = found[1] + (found[3] or "")
                environ["HTTP_AUTHORIZATION"] = f"Bearer {found[2]}"
            return inner(environ, start)

        app.wsgi_app = move_key_to_header  # type: ignore[assignment,method-assign]
        app.before_request(self._check)
        app.extensions["treeproof.access"] = self

    def _check(self) -> Response | None:
        rule, method = request.url_rule, request.method
        scope = (scope_of(method, rule) or "admin") if rule and method != "OPTIONS" else PUBLIC
        if scope == PUBLIC:
            # A probe must not wait for Redis, so this goes by what the cache last saw.
            if self.key_cache.was_open:
                cross_site.check_host(self._config)
            return None
        if self.key_cache.is_locked():
            return self._check_key(scope)
        cross_site.check_host(self._config)
        cross_site.check_origin(self._config)
        return None

    def _check_key(self, scope: str) -> Response | None:
        scheme, _, sent = request.environ.get("HTTP_AUTHORIZATION", "").partition(" ")
        if scheme.lower() != "bearer" or not sent.strip():
            return _challenge(
                401,
                "This service needs a key. Send it as `Authorization: Bearer KEY`, or set "
                "TREEPROOF_API_KEY. `treeproof key create` makes one.",
            )
        if not (key := self.key_cache.find(sent.strip())):
            detail = "That key is unknown or revoked. Copy it again, or ask for a new one."
            return _challenge(401, detail, 'error="invalid_token"')
        request.environ[KEY_NAME], request.environ[KEY_SCOPE] = key.name, key.scope
        if not key.allows(scope):
            detail = f'This takes a key with the scope {scope}, and "{key.name}" has {key.scope}.'
            return _challenge(403, detail, f'error="insufficient_scope", scope="{scope}"')
        limit = key.per_minute or self._config.requests_per_minute
        if seconds := self._rate_limit.spend(key.id, limit, has_redis=self.key_cache.has_redis):
            more = "--per-minute" if key.per_minute else variable("requests_per_minute")
            response = problem(
                429,
                f'Key "{key.name}" is past its limit of {limit:,} requests a minute ({more}). '
                f"Try again in {seconds} s, and send more sentences in each request.",
            )
            response.headers["Retry-After"] = str(seconds)
            return response
        return None


def _challenge(status: int, detail: str, reason: str = 'realm="treeproof"') -> Response:
    response = problem(status, detail)
    response.headers["WWW-Authenticate"] = f"Bearer {reason}"
    return response
