"""Each file in tests/inputs gives its expected result, through the command and through HTTP."""

import pytest

from tests.support.trees import CASES, INPUTS, TREEBANK


def assert_as_expected(answer, case):
    words = [[[w["form"], w["head"], w["deprel"]] for w in s["words"]] for s in answer["sentences"]]
    assert words == case["sentences"]
    lines = [problem["line"] for problem in answer["problems"]]
    assert lines == ([case["line"]] if case["outcome"] == "partial" else [])


@pytest.mark.parametrize("name", CASES)
def test_through_the_command(treeproof, name):
    case, arguments = CASES[name], ("check", INPUTS / name, "--treebank", TREEBANK, "--format=json")
    if case["outcome"] == "refused":
        outcome = treeproof(*arguments, code=2)
        assert outcome.bytes == b""
        assert f"{name}:{case['line'] or ''}" in outcome.errors
    else:
        assert_as_expected(treeproof(*arguments).json, case)
        treeproof(*arguments, "--strict", code=2 if case["outcome"] == "partial" else 0)


@pytest.mark.parametrize("name", CASES)
def test_through_http(server, name):
    case, body = CASES[name], (INPUTS / name).read_bytes()
    for response in (server.score(body), server.score(None, files={"file": body})):
        if case["outcome"] == "refused":
            assert (response.status_code, response.json().get("line")) == (422, case.get("line"))
        else:
            assert_as_expected(response.json(), case)


@pytest.mark.parametrize("name", [name for name in CASES if CASES[name]["outcome"] != "refused"])
@pytest.mark.parametrize(
    "command", ["check --format=conllu", "repair --force", "filter --keep=100%"]
)
def test_what_is_written_reads_back(treeproof, name, command):
    grammar = "--treebank", TREEBANK
    written = treeproof(*command.split(), INPUTS / name, *grammar).bytes
    answer = treeproof("check", "-", *grammar, "--format=json", stdin=written).json
    forms = [[word["form"] for word in sentence["words"]] for sentence in answer["sentences"]]
    assert forms == [[word[0] for word in words] for words in CASES[name]["sentences"]]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    "command", ["check --format=conllu", "repair", "filter --keep=100%", "strip"]
)
def test_files_of_every_format_are_joined_into_one_that_reads_back(treeproof, command, order):
    names = [name for name in CASES if CASES[name]["outcome"] == "read"][::order]
    options = ["--treebank", TREEBANK] * (command != "strip") + ["--force"] * (command == "repair")
    files = [INPUTS / name for name in ["empty.conllu", *names]]
    written = treeproof(*command.split(), *files, *options).bytes
    answer = treeproof("check", "-", "--treebank", TREEBANK, "--format=json", stdin=written).json
    forms = [[word["form"] for word in sentence["words"]] for sentence in answer["sentences"]]
    assert forms == [[w[0] for w in words] for name in names for words in CASES[name]["sentences"]]
