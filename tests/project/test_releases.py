"""What an earlier release stored still opens, whole. scripts/release_samples.py adds samples."""

import base64
import json
import lzma

import pytest

from tests.support.trees import ROOT, TREEBANK

pytestmark = pytest.mark.parametrize(
    "folder", sorted(ROOT.glob("tests/releases/*")), ids=lambda folder: folder.name
)


def holds(found, stored):
    """Answers may gain fields, and processors may round differently."""
    if isinstance(stored, dict):
        return all(holds(found[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return len(found) == len(stored) and all(map(holds, found, stored))
    return found == (pytest.approx(stored, abs=1e-3) if isinstance(stored, float) else stored)


def assert_scores_as_stored(treeproof, folder, kind):
    for options, stored in json.loads((folder / "expected.json").read_text())[kind].items():
        check = "check", folder / "parse.conllu", "--grammar=g", "--format=json", *options.split()
        assert holds(treeproof(*check).json["sentences"], stored), options
    # The profile's sample is whole too.
    assert treeproof("grammar", "build", "g", TREEBANK, "--format=json").json["profiles"] == ["p"]


def test_an_export(treeproof, folder):
    treeproof("grammar", "import", "g", folder / "export.xz")
    assert_scores_as_stored(treeproof, folder, "export")


def test_a_redis(treeproof, folder, redis, redis_url, monkeypatch):
    for line in lzma.decompress((folder / "redis.xz").read_bytes()).split(b"\n"):
        verb, *arguments = map(base64.b64decode, line.split())
        redis.execute_command(verb.decode(), *arguments)
    monkeypatch.setenv("TREEPROOF_REDIS_URL", redis_url)
    assert_scores_as_stored(treeproof, folder, "redis")
