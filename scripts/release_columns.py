"""Store a sample of each file that holds columns other than the arc.

Run it as `python -m scripts.release_columns NAME` when one of these formats changes. It makes a new
folder under tests/releases, and old folders stay.
"""

import lzma
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

from scripts.release_samples import dump
from tests.support.agreement import CLEAN, FAULTY
from tests.support.commands import run_in_process as treeproof
from tests.support.commands import wait_until
from tests.support.trees import ROOT
from tests.support.workers import workers
from treeproof_service.api.app import create_app
from treeproof_service.config import Config
from treeproof_store.connection.embedded import EmbeddedRedis
from treeproof_store.connection.urls import connect

_COLUMNS = "subtype,upos,xpos,feats,lemma"


def _files() -> None:
    for name, text in {"faulty": FAULTY, "clean": CLEAN}.items():
        Path(f"{name}.conllu.xz").write_bytes(lzma.compress(text.encode()))
    Path("treeproof.toml").write_text(f'format = 1\ncolumns = "{_COLUMNS}"\n')
    audit = "audit", "faulty.conllu.xz"
    treeproof(*audit, "--format=json", "--output=cells.json", "--write-baseline=known.json")
    header, *rows = treeproof(*audit, "--format=tsv").text.splitlines(keepends=True)
    Path("sheet.tsv").write_text("accept".join([header, *rows]), encoding="utf-8")


def _stored(url: str) -> None:
    """A review in which every suggestion was accepted, and a grammar that holds its trees."""
    client = create_app(url, Config.from_environment()).test_client()
    path = client.post(f"/v1/reviews?columns={_COLUMNS}", data=FAULTY).location
    with workers(url, 1):
        wait_until(lambda: client.get(path).get_json()["state"] == "ready")
    for item in client.get(f"{path}/items").get_json()["items"]:
        words = [{"word": item["word"], "decision": "accept"}]
        sentences = [{"sentence": item["sentence"], "version": 0, "words": words}]
        action = {"author": "sample", "sentences": sentences}
        assert client.put(f"{path}/actions/a{item['rank']}", json=action).status_code == 200
    Path("log.json").write_bytes(client.get(f"{path}/log").data)
    treeproof("grammar", "build", "g", "clean.conllu.xz", "--no-contrast", "--redis", url)
    with connect(url, 10) as redis:
        lasting = (key for key in redis.scan_iter() if redis.ttl(key) == -1)
        Path("stored.xz").write_bytes(dump(redis, lasting))


def main(name: str) -> None:
    (folder := ROOT / "tests/releases" / name).mkdir()
    with chdir(folder), tempfile.TemporaryDirectory() as store, EmbeddedRedis(Path(store)) as redis:
        _files()
        _stored(redis.url)


if __name__ == "__main__":
    main(sys.argv[1])
