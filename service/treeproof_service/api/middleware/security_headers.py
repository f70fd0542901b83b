"""Adds the headers that keep a browser from misusing our responses."""

from flask import Flask, Response, request


def register(app: Flask) -> None:
    app.after_request(_forbid_framing)
    app.after_request(_forbid_sniffing)


def _forbid_framing(response: Response) -> Response:
    # Another site could hide our page in a frame under its own, and have the user click on it.
    if request.method == "GET" and response.mimetype == "text/html":
        response.headers.setdefault("X-Frame-Options", "SAMEORIGIN")
    return response


def _forbid_sniffing(response: Response) -> Response:
    # Responses repeat users' text, so a browser must never guess that one is a web page.
    response.headers["X-Content-Type-Options"] = "nosniff"
    return response
