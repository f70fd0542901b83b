"""/: the review page, whose files are in service/web."""

from flask import Blueprint, Response, request, send_from_directory

from treeproof_service.web import FOLDER, POLICY

routes = Blueprint("web", __name__, static_folder=FOLDER, static_url_path="/web")


@routes.get("/")
def page() -> Response:
    return send_from_directory(FOLDER, "index.html")


@routes.after_request
def _confine(response: Response) -> Response:
    own = "script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'"
    response.headers["Content-Security-Policy"] = f"{POLICY}; {own}; frame-ancestors 'none'"
    # Some systems' tables of types say text/plain, and a browser runs no such module.
    if request.path.endswith(".js") and response.status_code == 200:
        response.mimetype = "text/javascript"
    return response
