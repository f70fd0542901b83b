import re
import subprocess
import sys
from urllib.parse import urljoin

import yaml

from tests.support.commands import Server
from tests.support.trees import ROOT, TREEBANK


def test_the_committed_spec_is_the_one_that_is_served(server):
    committed = yaml.safe_load((ROOT / "openapi.yaml").read_text(encoding="utf-8"))
    assert committed == server.request("GET", "/openapi.json").json(), "Run `make openapi`."


def test_the_docs_page_needs_no_other_host(server):
    page = server.request("GET", "/docs").text
    assets = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert len(assets) == 3
    assert "://" not in page
    assert {server.request("GET", urljoin("/docs", asset)).status_code for asset in assets} == {200}


def test_schemathesis_finds_nothing(tmp_path):
    # A server of its own, since it deletes whatever it finds.
    with Server(tmp_path / "store") as server:
        server.build("example", TREEBANK.read_bytes(), simulations="true")
        command = [
            sys.executable,
            "-m",
            "schemathesis.cli",
            "--config-file",
            ROOT / "schemathesis.toml",
        ]
        command += ["run", ROOT / "openapi.yaml", "--url", server.url]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
