"""The route /, which serves the review page from treeproof_service/web."""

from flask import Blueprint, Response, request, send_from_directory

from treeproof_service.web import FOLDER, POLICY

routes = Blueprint("web", __name__, static_folder=FOLDER, static_url_path="/web")


@routes.get("/")
def page() -> Response:
    return send_from_directory(FOLDER, "index.html")


@routes.after_request
def _set_headers(response: Response) -> Response:
    own = "script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'"
    response.headers["Content-Security-Policy"] = f"{POLICY}; {own}; frame-ancestors 'none'"
    # Some systems map .js to text/plain, and a browser refuses to run a module of that type.
    if request.path.endswith(".js") and response.status_code == 200:
        response.mimetype = "text/javascript"
    return response
