"""Store a review that has parsed its text and learned once, with the jobs that parse and learn.

Run it as `python -m scripts.release_parsing NAME` when the tagger's format, a review's rounds or
one of these jobs changes. It makes a new folder under tests/releases, and old folders stay.
"""

import json
import os
import sys
import tempfile
from pathlib import Path
from typing import Any
from unittest import mock

from flask.testing import FlaskClient

from scripts.release_files import first_sentences, smallest_architecture
from scripts.release_samples import dump
from tests.support.commands import wait_until
from tests.support.reviews import ZORPS
from tests.support.trees import ROOT
from tests.support.workers import workers
from treeproof.methods.contrast import training
from treeproof_service.api.app import create_app
from treeproof_service.config import Config
from treeproof_store.connection.embedded import EmbeddedRedis
from treeproof_store.connection.urls import connect


def _finished(client: FlaskClient, job: Any) -> None:
    wait_until(lambda: client.get(f"/v1/jobs/{job['id']}").json["state"] == "finished")


def _reviewed(client: FlaskClient) -> str:
    """Return the path of a review with a change, an agreement, an undone step and a round."""
    _finished(client, client.post("/v1/grammars/g/builds", data=first_sentences(60)).json)
    started = client.post("/v1/reviews?grammar=g&mode=parse", data=ZORPS)
    _finished(client, started.json["job"])
    revision = {"head": 3, "deprel": "discourse"}
    choices = [{"decision": "change", "revision": revision}, {"decision": "agree"}]
    for version, choice in enumerate([*choices, {"decision": "keep"}]):
        sentence = {"sentence": 1, "version": version, "words": [{"word": 7, **choice}]}
        action = {"author": f"annotator {version}", "sentences": [sentence]}
        assert client.put(f"{started.location}/actions/a{version}", json=action).status_code == 200
    client.delete(f"{started.location}/actions/a2")
    _finished(client, client.post(f"{started.location}/rounds").json)
    return started.location


def main(name: str) -> None:
    (folder := ROOT / "tests/releases" / name).mkdir()
    with (
        tempfile.TemporaryDirectory() as scratch,
        mock.patch.dict(os.environ, {"TREEPROOF_CACHE_DIR": scratch}),
        mock.patch.object(training, "architecture_for", smallest_architecture),
        EmbeddedRedis(Path(scratch)) as embedded,
        connect(embedded.url, 10) as redis,
    ):
        client = create_app(embedded.url, Config.from_environment()).test_client()
        with workers(embedded.url, 1):
            review = _reviewed(client)
        paths = "/items", "/sentences/1", "/sentences/2", "/history", "/log"
        sample = {
            "review": review,
            "answers": {path: client.get(review + path).json for path in paths},
            "rounds": client.get(f"{review}/rounds").json["rounds"],
            "export": client.get(f"{review}/export").text,
            "parsed": client.post("/v1/grammars/g/parse", data=ZORPS).text,
            "parsing": client.post("/v1/grammars/g/parsings", data=ZORPS).location,
            "learning": client.post(f"{review}/rounds").location,
        }
        (folder / "grown.xz").write_bytes(dump(redis, redis.scan_iter()))
    (folder / "grown.json").write_text(json.dumps(sample) + "\n")


if __name__ == "__main__":
    main(sys.argv[1])
