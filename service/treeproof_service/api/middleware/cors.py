"""Lets the pages of the configured origins read our responses (CORS). By default none may."""

from flask import Flask, Response, request

from treeproof_service.config import Origins

# Keys travel in a header and never in a cookie, so no credentials are allowed.
_PREFLIGHT = {
    "Access-Control-Allow-Methods": "GET, POST, PUT, PATCH, DELETE",
    "Access-Control-Allow-Headers": "Accept, Authorization, Content-Encoding, Content-Type",
    "Access-Control-Max-Age": "7200",
}
_EXPOSED = (
    "Content-Disposition, Location, Retry-After, "
    "Treeproof-Conclusion, Treeproof-Problems, "
    "Treeproof-Sentences, Treeproof-Signature, Treeproof-Warnings, X-Request-Id"
)


def register(app: Flask, origins: Origins) -> None:
    """Call this before the access check is registered, because a preflight carries no key."""
    if not origins:
        return

    def is_allowed() -> bool:
        return request.origin is not None and request.origin in origins

    @app.before_request
    def answer_preflight() -> Response | None:
        is_preflight = request.method == "OPTIONS" and request.access_control_request_method
        return Response(status=204, headers=_PREFLIGHT) if is_preflight and is_allowed() else None

    @app.after_request
    def allow(response: Response) -> Response:
        response.vary.add("Origin")
        if is_allowed():
            response.access_control_allow_origin = request.origin
            response.headers["Access-Control-Expose-Headers"] = _EXPOSED
        return response
