"""The packed client, installed as a user would: under Node, under tsc and in a browser."""

import json
import os
import re
import shutil
import subprocess
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from tests.support.commands import Server
from tests.support.trees import PARSE, ROOT

PACKAGE = ROOT / "clients/javascript"


def run(*command, cwd, **variables):
    options = {"cwd": cwd, "capture_output": True, "text": True, "env": os.environ | variables}
    done = subprocess.run(command, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    run("npm", "pack", "--pack-destination", folder, cwd=PACKAGE)
    (folder / "package.json").write_text('{"type": "module"}')
    run("npm", "install", "--offline", "--no-audit", *folder.glob("*.tgz"), cwd=folder)
    for part in ROOT / "examples", PACKAGE / "test":
        shutil.copytree(part, folder / part.name)
    return folder


def test_it_brings_no_other_package(project):
    assert [path.name for path in project.glob("node_modules/[!.]*")] == ["treeproof-client"]


def test_under_node(project, server):
    run("node", "--test", "test/client.test.js", cwd=project, TREEPROOF_URL=server.url)


def test_the_types_allow_right_calls_and_no_wrong_ones(project):
    tsc = PACKAGE / "node_modules/.bin/tsc"
    run(tsc, "--noEmit", "--strict", "--module", "nodenext", "test/types.ts", cwd=project)


def test_the_page_shows_what_happens(project, server):
    page = (ROOT / "docs/javascript-client.md").read_text()
    program, shown = re.search(r"```js\n(.*?)```\s+```text\n(.*?)```", page, re.DOTALL).groups()
    (project / "page.js").write_text(program.replace("http://127.0.0.1:8000", server.url))
    assert run("node", "page.js", cwd=project) == shown


def test_a_page_of_a_listed_origin_can_call_the_server_and_no_other(
    project, server, browser, exported, tmp_path
):
    script = """async ([url, parse]) => {
        const { Client } = await import("/node_modules/treeproof-client/dist/index.js");
        const client = new Client(url, { apiKey: "secret", retries: 0 });
        const revised = grammar => client.score(parse, { grammar, top: "1" })
            .then(scores => scores.suspects[0].revision.deprel, error => error.message);
        return [await revised("example"), await revised("absent")];
    }"""
    handler = partial(SimpleHTTPRequestHandler, directory=project)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as site:
        threading.Thread(target=site.serve_forever, daemon=True).start()
        origin, page = f"http://127.0.0.1:{site.server_port}", browser.new_page()
        page.goto(origin)
        with Server(tmp_path, cors_origins=origin) as open_to_it:
            open_to_it.request("POST", "/v1/grammars/example/import", exported.read_bytes())
            label, error = page.evaluate(script, [open_to_it.url, PARSE.read_text()])
        refused, _ = page.evaluate(script, [server.url, PARSE.read_text()])
        site.shutdown()
    assert (label, 'no grammar "absent"' in error) == ("obl", True)
    assert "TREEPROOF_CORS_ORIGINS" in refused


def test_the_lock_names_no_registry():
    packages = json.loads((PACKAGE / "package-lock.json").read_text())["packages"]
    assert [name for name, package in packages.items() if "resolved" in package] == []
