import json
import re
from urllib.request import Request, urlopen

import pytest

from tests.support.parsers import POOR
from tests.support.reviews import BROKEN
from tests.support.trees import KETTLE, OTTERS, PARSE, ROOT, conllu
from treeproof_client import Client

WITH_BROKEN = f"A title\n\n{conllu(KETTLE)}# sent_id = odd\n{BROKEN}{conllu(OTTERS)}"


def test_only_the_suspects_can_be_asked_for(server):
    whole, short = (server.score(POOR, top="5", suspects_only=only) for only in (False, True))
    assert short.json()["suspects"] == whole.json()["suspects"] and short.json()["sentences"] == []
    assert 50 * len(short.content) < len(whole.content)
    lines = server.score(
        POOR, top="5", suspects_only=True, headers={"Accept": "application/x-ndjson"}
    )
    assert [[*json.loads(line)] for line in lines.text.splitlines()] == [["suspect"]] * 5
    assert "say which" in server.score(POOR, suspects_only=True).json()["detail"]


def test_a_broken_sentence_keeps_its_position(server):
    answer = server.score(WITH_BROKEN, top="100%").json()
    assert [sentence["index"] for sentence in answer["sentences"]] == [0, 2]
    assert {(word["sentence"], word["index"]) for word in answer["suspects"]} == {(0, 0), (1, 2)}
    title, broken = answer["problems"]
    assert (broken["code"], broken["index"], broken["sent_id"]) == ("skipped_sentence", 1, "odd")
    assert "index" not in title


def test_a_broken_json_sentence_names_its_position_and_no_line(server):
    sentences = [
        {"sent_id": id, "words": [{"form": "Go", "upos": "VERB", "head": head, "deprel": "root"}]}
        for id, head in zip("abc", (0, 7, 0), strict=True)
    ]
    answer = server.score(json.dumps({"sentences": sentences})).json()
    assert [(each["index"], each["sent_id"]) for each in answer["sentences"]] == [
        (0, "a"),
        (2, "c"),
    ]
    [problem] = answer["problems"]
    assert (problem["index"], problem["sent_id"], problem["line"]) == (1, "b", None)


def test_a_reason_gives_its_counts_as_fields(server):
    words = server.score(POOR, reasons=True, threshold=0.5).json()["suspects"]
    kinds = set()
    for word in words:
        text = re.sub(r'"[^"]*"|[0-9]+ (to [0-9]+ )?words|\([0-9]+\)', "", word["reason"])
        numbers = [
            int({"never": 0, "once": 1, "twice": 2}.get(n, n))
            for n in re.findall(r"never|once|twice|[0-9]+", text)
        ]
        counts = word.get("reason_counts", {})
        assert numbers == [
            counts[k] for k in ("revision", "given", "repeated", "heads") if k in counts
        ]
        kinds.add(tuple(counts))
    assert {("given", "revision"), ()} <= kinds


@pytest.mark.parametrize("options", [{"top": 7}, {"top": "3%"}, {"threshold": 0.01}])
def test_the_client_selects_and_numbers_across_its_batches(server, options):
    text = WITH_BROKEN + POOR + BROKEN + PARSE.read_text()
    with Client(server.url) as whole, Client(server.url, batch_bytes=20_000) as batching:
        expected, found = (
            each.score(text, grammar="example", **options) for each in (whole, batching)
        )
        short = batching.score(text, grammar="example", suspects_only=True, **options)
    assert found.selected == expected.selected == short.selected != []
    assert (found.sentences, found.problems) == (expected.sentences, expected.problems)
    assert short.sentences == []


def test_every_code_is_documented_and_every_documented_one_is_used():
    sources = (
        path
        for name in ("treeproof", "service", "grammar_store")
        for path in (ROOT / name).rglob("*.py")
    )
    pattern = r'(?:\bcode=|self\._warn\(\s*)"(\w+)"'
    used = {
        code for path in sources for code in re.findall(pattern, path.read_text(encoding="utf-8"))
    }
    page = (ROOT / "docs/pipelines.md").read_text(encoding="utf-8")
    documented = re.findall(r"`(\w+)`", "".join(re.findall(r"(?m)^\| `[^|]*", page)))
    assert used == set(documented)


def test_the_first_releases_command_gets_only_the_fields_that_it_knows(server):
    def problem(**more):
        headers = {"Content-Type": "application/octet-stream", "Accept": "application/json", **more}
        with urlopen(
            Request(f"{server.url}/v1/diagrams", (conllu(KETTLE) + BROKEN).encode(), headers)
        ) as answer:
            return json.load(answer)["problems"][0]

    assert problem().keys() == {"line", "message"}
    assert problem(**{"User-Agent": "treeproof/1"})["code"] == "skipped_sentence"
