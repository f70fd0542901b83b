import gzip
import json
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.trees import GOLD, KETTLE, PARSE, TREEBANK, arcs, conllu, with_mistakes
from treeproof_service.api.schemas.scores import Changes, Scores

BODY = PARSE.read_bytes()
BROKEN = conllu(KETTLE.replace("/2/", "/9/")).encode()


def test_the_answer_has_the_promised_shape(server):
    answer = server.score(BODY + BROKEN, method="wall").json()
    version = answer["grammar"]["version"]
    assert re.fullmatch(
        rf"treeproof:[0-9.]+\|grammar:example@{version}\|method:wall\|formula:0",
        answer["signature"],
    )
    assert list(answer) == ["signature", "grammar", "sentences", "groups", "problems", "warnings"]
    sentence = answer["sentences"][1]
    assert (sentence["sent_id"], sentence["line"]) == ("parse-2", 10)
    spoon = sentence["words"][7]
    revision = spoon.pop("revision")
    assert revision.keys() == {"head", "deprel", "score"}
    assert revision["score"] > spoon.pop("score")
    assert spoon == {
        "id": 8,
        "form": "spoon",
        "head": 3,
        "deprel": "nmod",
        "error_probability": None,
        "flagged": True,
        "consistency_groups": [],
    }
    assert [problem["line"] for problem in answer["problems"]] == [31]


def test_contrast_is_the_default_and_says_that_it_is_uncalibrated(server):
    answer = server.score(BODY).json()
    assert answer["signature"].endswith("|method:contrast|formula:0|uncalibrated")
    assert answer["calibrated"] is False


def test_all_that_can_be_asked_for_is_in_the_schema(server):
    answer = server.score(with_mistakes(TREEBANK.read_text()), reasons=1, alternatives=2, top="1%")
    assert Scores().validate(answer.json()) == {}
    assert len(answer.json()["suspects"]) == 20
    assert {"reason", "examples", "alternatives"} < answer.json()["suspects"][0].keys()


@pytest.mark.parametrize(
    ("body", "headers"),
    [
        (BODY, {"Content-Type": "application/x-www-form-urlencoded"}),
        (BODY, {"Content-Type": "application/json"}),
        (BODY.decode().encode("cp500"), {"Content-Type": "text/plain; charset=cp500"}),
        (gzip.compress(BODY), {"Content-Encoding": "gzip"}),
        (gzip.compress(BODY), {}),
        (iter([BODY[:100], BODY[100:]]), {}),
    ],
    ids=["curl's type", "a wrong type", "a charset", "gzip", "a gzipped file", "chunked"],
)
def test_however_the_body_is_sent_the_answer_is_the_same(server, body, headers):
    assert server.score(body, headers=headers).json() == server.score(BODY).json()


def test_several_uploads_keep_their_names_and_lines(server):
    files = [("file", ("a.conllu", BODY)), ("file", ("b.conllu", BROKEN + BODY))]
    answer = server.score(None, files=files).json()
    assert [(s["file"], s["line"]) for s in answer["sentences"][2:4]] == [
        ("a.conllu", 22),
        ("b.conllu", 6),
    ]
    assert answer["problems"][0]["file"] == "b.conllu"


def test_ndjson_has_a_sentence_a_line_and_then_the_problems(server):
    whole = server.score(BODY + BROKEN).json()
    lines = server.score(BODY + BROKEN, headers={"Accept": "application/x-ndjson"}).iter_lines()
    assert [*map(json.loads, lines)] == [*whole["sentences"], {"problem": whole["problems"][0]}]


def test_conllu_comes_back_with_only_misc_changed(server):
    body = (BODY + BROKEN).replace(b"\n", b"\r\n")
    response = server.score(body, headers={"Accept": "text/x-conllu"})
    assert b"|TreeproofHead=3|TreeproofDeprel=obl|" in response.content
    unmarked = re.sub(rb"\|Treeproof[^\r]*", b"", response.content)
    assert re.sub(rb"Treeproof[^\r]*", b"_", unmarked) == body
    assert response.headers["Treeproof-Problems"] == "1"


def test_repair_answers_with_the_file_or_with_the_changes(server):
    path = "/v1/grammars/example/repair"
    assert arcs(server.request("POST", path, BODY).text) == arcs(GOLD.read_text())
    answer = server.request("POST", path, BODY, headers={"Accept": "application/json"}).json()
    assert Changes().validate(answer) == {}
    assert [(change["line"], change["revision"]["deprel"]) for change in answer["changes"]] == [
        (19, "obl")
    ]


def test_another_scheme_is_warned_of_in_scores_and_refused_in_repairs(server):
    body = BODY.replace(b"\tobj", b"\tdobj")
    assert "UD v1" in server.score(body).json()["warnings"][0]["message"]
    refusal = server.request("POST", "/v1/grammars/example/repair", body)
    assert (refusal.status_code, "UD v1" in refusal.json()["detail"]) == (422, True)


def test_requests_at_the_same_time_do_not_mix(server):
    bodies = [with_mistakes(TREEBANK.read_text(), share / 10) for share in range(8)]
    with ThreadPoolExecutor(8) as pool:
        together = [response.json() for response in pool.map(server.score, bodies)]
    assert together == [server.score(body).json() for body in bodies]
