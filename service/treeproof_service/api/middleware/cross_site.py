"""Keeps the pages of other sites from using a service that has no keys.

A browser lets any page send a request to localhost, which `check_origin` refuses. It also lets the
page read the response if the page's own host name resolves to localhost (DNS rebinding), which
`check_host` refuses.
"""

import ipaddress
from functools import lru_cache

from flask import request
from werkzeug.exceptions import Forbidden

from treeproof.errors import quote
from treeproof_service.config import Config, variable


def check_host(config: Config) -> None:
    host = request.environ.get("HTTP_HOST", "localhost")
    if not _is_allowed_host(host, config.allowed_hosts):
        raise Forbidden(
            f"This service has no keys, so it does not answer under the name {quote(host)}. "
            f"Make a key with `treeproof key create`, or name it in {variable('allowed_hosts')}."
        )


def check_origin(config: Config) -> None:
    environ = request.environ
    if (origin := environ.get("HTTP_ORIGIN")) is None:
        # A browser sends no Origin for an image, a script or a link. A link is harmless, because
        # only the user who follows it sees the response.
        is_foreign = environ.get("HTTP_SEC_FETCH_SITE") in ("cross-site", "same-site")
        is_link = request.method == "GET" and environ.get("HTTP_SEC_FETCH_DEST") == "document"
        if is_link or not is_foreign:
            return
    elif origin.partition("://")[2] == environ.get("HTTP_HOST") or origin in config.cors_origins:
        return
    raise Forbidden(
        "This service has no keys, so it does not answer another site's page. "
        f"Name the page's origin in {variable('cors_origins')}."
    )


@lru_cache(64)
def _is_allowed_host(host: str, allowed: str) -> bool:
    """IP addresses and localhost are always allowed, since no other site can have such a name."""
    name = _host_name(host)
    try:
        ipaddress.ip_address(name)
    except ValueError:
        listed = map(_host_name, allowed.replace(",", " ").split())
        return name.rpartition(".")[2] == "localhost" or name in listed
    return True


def _host_name(host: str) -> str:
    name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
    return name.lower().removesuffix(".")
