import gzip
import zipfile
from functools import partial
from pathlib import Path

import pytest

import treeproof as api
from tests.support.archives import tarred, zipped
from tests.support.trees import FIELD, KETTLE, OTTERS, TREEBANK, conllu
from treeproof_client import Client
from treeproof_service.api.app import create_app
from treeproof_service.config import Config

FILES = {
    "export/b.conllu.gz": gzip.compress(conllu(OTTERS).encode()),
    "export/a.conllu": conllu(KETTLE).encode(),
    "export/notes.txt": b"Not a parse.",
    "__MACOSX/export/._a.conllu": b"\0\5",
}
KINDS = [zipped, tarred, partial(tarred, mode="w:gz")]
CHECK = "check", "in", "--treebank", TREEBANK, "--format=json"


@pytest.mark.parametrize("pack", KINDS)
def test_an_archive_is_read_like_a_folder(treeproof, server, pack):
    Path("in").write_bytes(pack(FILES))
    unpacked = api.build_grammar(conllu(KETTLE, OTTERS), contrast=False)
    names = ["export/a.conllu", "export/b.conllu.gz"]
    assert [s["file"] for s in treeproof(*CHECK).json["sentences"]] == [f"in/{n}" for n in names]
    assert [s["file"] for s in server.score(pack(FILES)).json()["sentences"]] == names
    assert api.build_grammar("in", contrast=False).version == unpacked.version
    assert server.build("packed", pack(FILES))["result"]["words"] == 7
    server.request("DELETE", "/v1/grammars/packed")


def test_the_client_does_not_cut_an_archive(server):
    content = tarred({f"{n}.conllu": conllu(KETTLE).encode() * 20 for n in "ab"})
    found = Client(server.url, batch_bytes=1000).score(content, grammar="example").sentences
    assert [each.file for each in found] == ["a.conllu"] * 20 + ["b.conllu"] * 20


def test_an_archive_of_penn_trees(treeproof):
    Path("in").write_bytes(zipped({"a.psd": (FIELD / "psd-control.psd").read_bytes()}))
    assert len(treeproof("consistency", "in", "--format=json").json["groups"]) == 1


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped({"xl/workbook.xml": b"<a/>"}), "If it is a workbook"),
        (zipped(FILES)[:-30], "damaged or cut short"),
        (tarred(FILES)[:1024], "damaged or cut short"),
        (zipped(FILES, zipfile.ZIP_STORED).replace(b"kettle", b"cattle"), "damaged"),
        (zipped(FILES, zipfile.ZIP_BZIP2), "not packed with Deflate"),
    ],
    ids=["workbook", "cut zip", "cut tar", "checksum", "bzip2"],
)
def test_a_bad_archive_is_refused_with_its_cause(treeproof, server, content, cause):
    Path("in").write_bytes(content)
    assert cause in treeproof(*CHECK, code=2).errors
    assert cause in server.score(content).json()["detail"]


def test_the_limits_hold_for_what_is_unpacked(treeproof, monkeypatch, redis_url):
    content = zipped({f"{n}.conllu": conllu(KETTLE).encode() * 100 for n in range(20)})
    assert len(content) < 50_000
    client = create_app(redis_url, Config(max_body_bytes=50_000)).test_client()
    assert client.post("/v1/consistency", data=content).status_code == 413
    monkeypatch.setenv("TREEPROOF_MAX_JOB_BYTES", "50000")
    Path("in").write_bytes(content)
    assert "past the limit of 50,000 bytes" in treeproof(*CHECK, code=2).errors


def test_an_archive_is_never_written_to_or_unpacked_where_it_says(treeproof):
    Path("in").write_bytes(content := zipped({"../out.conllu": conllu(KETTLE)}))
    assert "also an input" in treeproof(*CHECK, "-o", "in", code=2).errors
    Path("none.json").write_text("[]")
    assert "Unpack it" in treeproof("apply", "none.json", "in", "--in-place", code=2).errors
    assert (Path("in").read_bytes(), Path("../out.conllu").exists()) == (content, False)
