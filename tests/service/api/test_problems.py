import gzip

import pytest

from tests.support.commands import Server
from tests.support.trees import KETTLE, PARSE, conllu
from treeproof_service.api.schemas.problems import Problem

BODY = PARSE.read_bytes()
SCORE = "/v1/grammars/example/score"


def detail(response, status):
    assert response.status_code == response.json()["status"] == status
    assert response.headers["Content-Type"] == "application/problem+json"
    assert Problem().validate(response.json()) == {}
    return response.json()["detail"]


@pytest.mark.parametrize(
    ("request_line", "headers", "status", "cause"),
    [
        ("GET /nothing", {}, 404, "/docs lists them"),
        (f"GET {SCORE}", {}, 405, "Use OPTIONS, POST"),
        ("POST /v1/grammars/absent/score", {}, 404, 'no grammar "absent". There are: '),
        ("POST /v1/grammars/a%20b/score", {}, 422, "cannot name a grammar"),
        (f"POST {SCORE}?version=0", {}, 404, 'no version "0"'),
        (f"POST {SCORE}?method=best", {}, 422, "contrast, wall"),
        (f"POST {SCORE}?metod=wall", {}, 422, '"metod": Unknown parameter'),
        (f"POST {SCORE}?method=bigram&formula=E", {}, 422, "which bigram does not use"),
        (f"POST {SCORE}?profile=absent", {}, 404, "treeproof calibrate absent"),
        (f"POST {SCORE}?encoding=rot13", {}, 422, "Unknown encoding"),
        (f"POST {SCORE}?threshold=nan", {}, 422, '"threshold"'),
        (f"POST {SCORE}", {"Accept": "image/png"}, 406, "text/x-conllu"),
        (f"POST {SCORE}", {"Content-Encoding": "br"}, 415, "Use gzip"),
        (f"POST {SCORE}", {"Content-Type": "multipart/form-data; boundary=x"}, 400, "malformed"),
        ("PUT /v1/grammars/example/active", {}, 422, "not JSON"),
        ("PUT /v1/grammars/example/profiles/p", {}, 422, "-F parse=@"),
        ("POST /v1/grammars/example/rollback", {}, 409, "no earlier version"),
        ("POST /v1/grammars/example/import", {}, 422, "not a grammar"),
        ("GET /v1/grammars/example/counts", {}, 422, "exactly one of"),
        ("GET /v1/jobs/absent", {}, 404, "no job"),
    ],
)
def test_every_error_is_a_problem_that_names_its_cause(
    server, request_line, headers, status, cause
):
    assert cause in detail(server.request(*request_line.split(), BODY, headers=headers), status)


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    limits = {"max_body_bytes": 2000, "max_words": 12, "max_job_bytes": 3000}
    with Server(tmp_path_factory.mktemp("small"), max_sentence_words=5, **limits) as server:
        server.build("example", conllu(KETTLE))
        yield server


def padded(size):
    return conllu(KETTLE).encode().ljust(size, b"#")


SENDINGS = {
    "plain": lambda body: {"body": body},
    "chunked": lambda body: {"body": iter([body[:1500], body[1500:]])},
    "gzip": lambda body: {"body": gzip.compress(body), "headers": {"Content-Encoding": "gzip"}},
    "gzipped file": lambda body: {"body": gzip.compress(body)},
    "gzipped upload": lambda body: {"body": None, "files": {"file": gzip.compress(body)}},
}


@pytest.mark.parametrize("send", SENDINGS.values(), ids=SENDINGS)
def test_a_body_may_reach_its_limit_but_not_pass_it(small, send):
    assert small.score(**send(padded(2000))).status_code == 200
    assert "TREEPROOF_MAX_BODY_BYTES" in detail(small.score(**send(padded(2001))), 413)
    assert small.build("example", **send(padded(3000)))["state"] == "finished"
    refusal = small.request("POST", "/v1/grammars/example/builds", **send(padded(3001)))
    assert "TREEPROOF_MAX_JOB_BYTES" in detail(refusal, 413)


def test_the_limits_on_words(small):
    assert small.score(conllu(*[KETTLE] * 3)).status_code == 200
    assert "limit of 12 words" in detail(small.score(conllu(*[KETTLE] * 3, "a/X/0/root")), 413)
    answer = small.score(conllu(KETTLE, KETTLE + " a/X/3/dep" * 2)).json()
    assert (len(answer["sentences"]), "limit of 5" in answer["problems"][0]["message"]) == (1, True)


@pytest.mark.parametrize("send", SENDINGS.values(), ids=SENDINGS)
def test_a_client_that_is_still_sending_gets_the_refusal(server, send):
    assert "32 MiB" in detail(server.score(**send(padded(60 << 20))), 413)


def test_a_formula_without_simulations_says_how_to_rebuild(small):
    assert "Rebuild it with --simulations" in detail(small.score(conllu(KETTLE), formula="E"), 422)
