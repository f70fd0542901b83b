"""What an installation with no PyTorch does with an encoder. tests/encoder has the rest."""

import json
import lzma
import sys

import pytest

from tests.support.trees import PARSE, ROOT, TREEBANK
from treeproof import InputError, build_grammar
from treeproof_service.api.app import create_app
from treeproof_service.config import Config

SAMPLE = ROOT / "tests/releases/format-1-encoder"
EXPORT = lzma.decompress((SAMPLE / "encoder.xz").read_bytes())
REMEDY = "pip install '.[encoder]'"


@pytest.fixture(autouse=True)
def _no_pytorch(monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)


@pytest.mark.parametrize(
    "command",
    [
        ("grammar", "build", "g", TREEBANK),
        ("check", PARSE, "--treebank", TREEBANK),
        ("check", TREEBANK),
        ("repair", PARSE, "--treebank", TREEBANK),
        ("filter", PARSE, "--treebank", TREEBANK, "--keep=50%"),
        ("evaluate", TREEBANK, "--gold", TREEBANK, "--treebank", TREEBANK),
        ("audit", TREEBANK),
        ("project", "--source", TREEBANK, "--target", TREEBANK),
    ],
    ids=lambda command: command[0],
)
def test_a_command_says_what_to_install(treeproof, command):
    assert REMEDY in treeproof(*command, "--encoder=some/model", code=2).errors


def test_python_says_what_to_install():
    with pytest.raises(InputError, match="extra `encoder`"):
        build_grammar(TREEBANK, encoder="some/model")


def test_a_grammar_with_an_encoder_is_kept_whole_and_scores_by_its_other_methods(treeproof):
    treeproof("grammar", "import", "g", SAMPLE / "encoder.xz")
    check = "check", SAMPLE / "parse.conllu", "--grammar=g", "--format=json"
    assert REMEDY in treeproof(*check, code=2).errors
    results = treeproof(*check, "--method=contrast").json["sentences"]
    stored = json.loads((SAMPLE / "scores.json").read_text())["--method=contrast"]
    found = [word["score"] for sentence in results for word in sentence["words"]]
    assert found == pytest.approx(stored, abs=1e-3)
    assert "Repaired" in treeproof("repair", PARSE, "--grammar=g", "--method=contrast").errors
    assert treeproof("grammar", "export", "g", "-").bytes == EXPORT


def test_a_replica_refuses_and_gives_no_other_scores(redis_url):
    client = create_app(redis_url, Config.from_environment()).test_client()
    assert client.post("/v1/grammars/g/import", data=EXPORT).status_code < 300
    for route in "score", "repair", "scorings":
        answer = client.post(f"/v1/grammars/g/{route}", data=PARSE.read_bytes())
        assert (answer.status_code, REMEDY in answer.json["detail"]) == (501, True)


def test_a_grammar_that_has_no_encoder_says_how_to_get_one(server):
    answer = server.score(PARSE.read_bytes(), method="encoder")
    assert (answer.status_code, "?encoder=MODEL" in answer.json()["detail"]) == (422, True)


def test_a_server_offers_no_model_until_its_operator_lists_one(server):
    answer = server.request("POST", "/v1/grammars/g/builds", PARSE.read_bytes(), encoder="a/b")
    assert (answer.status_code, "It offers none" in answer.json()["detail"]) == (422, True)
