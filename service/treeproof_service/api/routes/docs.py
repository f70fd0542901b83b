"""The route /docs, which shows our spec in Swagger UI and loads nothing from another host."""

from importlib.resources import files

from flask import Blueprint, Response, redirect, url_for
from werkzeug.wrappers import Response as AnyResponse

routes = Blueprint(
    "docs",
    __name__,
    static_folder=str(files("flask_swagger_ui") / "dist"),
    static_url_path="/docs/assets",
)

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>treeproof API</title>
<link rel="icon" href="docs/assets/favicon-32x32.png">
<link rel="stylesheet" href="docs/assets/swagger-ui.css">
<div id="docs"></div>
<script src="docs/assets/swagger-ui-bundle.js"></script>
<script>SwaggerUIBundle({url: "openapi.json", dom_id: "#docs", validatorUrl: null})</script>
</html>
"""


@routes.get("/docs")
def page() -> Response:
    return Response(_PAGE, mimetype="text/html")


@routes.get("/docs/")
def to_page() -> AnyResponse:
    return redirect(url_for(".page"))
