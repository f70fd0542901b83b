"""What an earlier release stored still opens, whole. scripts/release_samples.py adds samples."""

import base64
import json
import lzma

import pytest

from service.api.app import create_app
from service.config import Config
from tests.support.trees import ROOT, TREEBANK


def samples_with(pattern):
    folders = sorted(path.parent for path in ROOT.glob(f"tests/releases/*/{pattern}"))
    return pytest.mark.parametrize("folder", folders, ids=lambda folder: folder.name)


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


def assert_answers_as_stored(redis_url, key, answers):
    """Those of a review, to the key that was stored with it."""
    client = create_app(redis_url, Config.from_environment()).test_client()
    for path, stored in answers.items():
        assert client.get(path).status_code == 401
        assert holds(client.get(path, headers={"Authorization": f"Bearer {key}"}).json, stored), (
            path
        )


@samples_with("export.xz")
def test_an_export(treeproof, folder):
    treeproof("grammar", "import", "g", folder / "export.xz")
    assert_scores_as_stored(treeproof, folder, "export")


@samples_with("redis.xz")
def test_a_redis(treeproof, folder, redis, redis_url, monkeypatch):
    for line in lzma.decompress((folder / "redis.xz").read_bytes()).split(b"\n"):
        verb, *arguments = map(base64.b64decode, line.split(b" "))
        redis.execute_command(verb.decode(), *arguments)
    monkeypatch.setenv("TREEPROOF_REDIS_URL", redis_url)
    assert_scores_as_stored(treeproof, folder, "redis")
    if http := json.loads((folder / "expected.json").read_text()).get("http"):
        assert_answers_as_stored(redis_url, **http)


@samples_with("grammars.toml")
def test_declared_grammars(treeproof, folder):
    treeproof("grammar", "build", "g", TREEBANK, "--no-contrast")
    [synced] = treeproof("grammar", "sync", folder / "grammars.toml", "--format=json").json[
        "grammars"
    ]
    assert (synced["outcome"], synced["build"]["gate"]["method"]) == ("built", "wall")
    settings = treeproof("grammar", "show", "g", "--format=json").json["settings"]
    stored = {"pos": "xpos", "longest_ngram": 5, "simulations": True, "examples": False}
    assert holds(settings, stored)
