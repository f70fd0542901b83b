"""Running treeproof as its users do."""

import json
import os
import re
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import NamedTuple

import psutil
import requests
from click.testing import CliRunner

from treeproof_service.cli.main import treeproof

TREEPROOF = [sys.executable, "-m", "treeproof_service.cli"]
# Only so that a test which hangs fails in the end.
PATIENCE = 180


class Outcome(NamedTuple):
    code: int
    bytes: bytes
    errors: str

    @property
    def text(self):
        return self.bytes.decode()

    @property
    def json(self):
        return json.loads(self.bytes)


def run_in_process(*arguments, stdin=None, code=0):
    result = CliRunner().invoke(treeproof, map(str, arguments), stdin, catch_exceptions=False)
    assert code in (None, result.exit_code), result.stderr
    return Outcome(result.exit_code, result.stdout_bytes, result.stderr)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return result


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


class Server:
    """`treeproof serve` on a free port."""

    def __init__(self, folder=None, *arguments, command=TREEPROOF, **settings):
        self._command = [*command, "serve", "--port=0", "--workers=1", *arguments]
        self._command += [f"--data-dir={folder}"] if folder else []
        self._settings = {f"TREEPROOF_{name.upper()}": str(v) for name, v in settings.items()}

    def __enter__(self):
        environment = os.environ | self._settings
        self.process = subprocess.Popen(
            self._command, stderr=subprocess.PIPE, text=True, env=environment
        )
        self.log = []
        for line in self.process.stderr:
            self.log.append(line)
            if ready := re.search(r"ready at (\S+)", line):
                self.url = ready[1]
                threading.Thread(target=self.log.extend, args=[self.process.stderr]).start()
                return self
        raise AssertionError("".join(self.log))

    def __exit__(self, *_):
        self.process.terminate()
        self.process.wait(PATIENCE)

    def request(self, verb, path, body=None, *, headers=None, files=None, **query):
        options = {"data": body, "params": query, "headers": headers, "files": files}
        return requests.request(verb, self.url + path, timeout=PATIENCE, **options)

    def score(self, body, name="example", **options):
        return self.request("POST", f"/v1/grammars/{name}/score", body, **options)

    def build(self, name, body, **options):
        """The job, once it has ended."""
        submitted = self.request("POST", f"/v1/grammars/{name}/builds", body, **options)
        assert submitted.status_code == 202, submitted.text

        def ended():
            job = self.request("GET", submitted.headers["Location"]).json()
            return job["state"] not in ("queued", "running") and job

        return wait_until(ended)
