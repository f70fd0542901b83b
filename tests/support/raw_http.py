"""Requests that are sent by hand, a few bytes at a time."""

import json
import socket
from http.client import HTTPResponse
from urllib.parse import urlsplit

from tests.support.commands import PATIENCE

SCORE = "/v1/grammars/example/score"


def connect(server):
    address = urlsplit(server.url)
    return socket.create_connection((address.hostname, address.port), PATIENCE)


def begin(server, length=None, path=SCORE, *headers):
    """A connection on which the headers have been sent. With no length, the body is chunked."""
    framing = "Transfer-Encoding: chunked" if length is None else f"Content-Length: {length}"
    lines = [f"POST {path} HTTP/1.1", "Host: 127.0.0.1", framing, *headers, "", ""]
    connection = connect(server)
    connection.sendall("\r\n".join(lines).encode())
    return connection


def answer(connection):
    """The status and the JSON."""
    with connection, HTTPResponse(connection) as response:
        response.begin()
        return response.status, json.loads(response.read())
