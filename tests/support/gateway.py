"""A gateway in front of the real service, which notes each request and can answer in its place."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

import requests


class Seen(NamedTuple):
    verb: str
    path: str
    headers: dict
    body: bytes


class Gateway:
    """Each of `faults` meets one request: a status and headers, "hang up", or None to pass it."""

    def __init__(self, server, *faults, before=lambda seen: None):
        self.seen, self.faults, gateway = [], list(faults), self

        class Handler(BaseHTTPRequestHandler):
            def answer(self):
                seen = Seen(self.command, self.path, self.headers, self.body())
                gateway.seen.append(seen)
                before(seen)
                fault = gateway.faults.pop(0) if gateway.faults else None
                if fault == "hang up":
                    return
                status, headers, content = _refusal(*fault) if fault else _passed(server, seen)
                self.send_response_only(status)
                for name, value in {**headers, "Content-Length": len(content)}.items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(content)

            def body(self):
                if "Transfer-Encoding" not in self.headers:
                    return self.rfile.read(int(self.headers.get("Content-Length", 0)))
                chunks = []
                while chunk := self.rfile.read(int(self.rfile.readline(), 16) + 2)[:-2]:
                    chunks.append(chunk)
                return b"".join(chunks)

        for verb in "GET", "POST", "PUT", "DELETE":
            setattr(Handler, f"do_{verb}", Handler.answer)
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self._server.handle_error = lambda *_: None  # a client that has stopped waiting
        self.url = f"http://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=[0.01]).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()


def _refusal(status, headers):
    return status, headers, json.dumps({"detail": f"The gateway says {status}."}).encode()


def _passed(server, seen):
    headers = {n: v for n, v in seen.headers.items() if n.lower() in ("accept", "content-type")}
    answer = requests.request(seen.verb, server.url + seen.path, data=seen.body, headers=headers)
    kept = ("content-type", "location", "treeproof-")
    headers = {n: v for n, v in answer.headers.items() if n.lower().startswith(kept)}
    return answer.status_code, headers, answer.content
