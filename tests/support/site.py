"""A replica and a worker on a Redis of the test's own, and the scores that they must give."""

import json
import os
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache

from tests.support.commands import PATIENCE, TREEPROOF, wait_until
from tests.support.trees import KETTLE, conllu

BODY = conllu(KETTLE).encode()


@contextmanager
def worker_command(*arguments):
    with subprocess.Popen([*TREEPROOF, "worker", "--quiet", *arguments], env=os.environ) as process:
        try:
            yield process
        finally:
            process.kill()
            process.wait(PATIENCE)


def build(server, copies, name="en"):
    """Of so many copies of one sentence. That is then the count of each of its rules."""
    job = server.build(name, BODY * copies, contrast="false")
    assert job["state"] == "finished", job
    return job["result"]["version"]


def scored(server, name="en", **query):
    """The version that answered, and its count of each word's rule."""
    answer = server.score(BODY, name, method="frequency", **query)
    assert answer.status_code == 200, answer.text
    return _read(answer.content)


@cache
def _read(content):
    answer = json.loads(content)
    [count] = {word["score"] for word in answer["sentences"][0]["words"]}
    assert f"@{answer['grammar']['version']}|" in answer["signature"]
    return answer["grammar"]["version"], count


def start_review(ask, body, name):
    """The path of a review that is ready. `ask` sends a request, and gives its JSON."""
    review = f"/v1/reviews/{ask('POST', f'/v1/reviews?grammar={name}', body)['id']}"
    wait_until(lambda: ask("GET", review)["state"] == "ready")
    return review


def relabel(version, deprel):
    """An action on the first word of a review, whose head is the second."""
    words = [{"word": 1, "decision": "change", "revision": {"head": 2, "deprel": deprel}}]
    return json.dumps({"sentences": [{"sentence": 1, "version": version, "words": words}]})


class Load:
    """Clients that score without a pause. One that gets an error fails the test."""

    def __init__(self, *servers):
        self._servers, self._stop = servers * 2, threading.Event()
        self.answers = []

    def __enter__(self):
        self._pool = ThreadPoolExecutor(len(self._servers))
        self._clients = [self._pool.submit(self._score, server) for server in self._servers]
        self.go_on()
        return self

    def __exit__(self, *_):
        self._stop.set()
        self._pool.shutdown()
        for client in self._clients:
            client.result()

    def go_on(self, answers=20):
        wanted = len(self.answers) + answers
        wait_until(lambda: len(self.answers) >= wanted or any(c.done() for c in self._clients))

    def _score(self, server):
        while not self._stop.is_set():
            self.answers.append(scored(server))
