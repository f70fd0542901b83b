import pytest

from tests.support.commands import wait_until
from tests.support.parallel import EXAMPLE, projected, without


def submit(server, files, **query):
    return server.request("POST", "/v1/projections", files=files, **query)


def ended(server, submitted):
    assert submitted.status_code == 202, submitted.text

    def job():
        described = server.request("GET", submitted.headers["Location"]).json()
        return described["state"] not in ("queued", "running") and described

    return wait_until(job)


def test_the_jobs_result_is_the_treebank_and_its_summary(server):
    job = ended(server, submit(server, EXAMPLE, rules="pl", skip="em,repair"))
    result = server.request("GET", job["result_url"])
    assert result.headers["Content-Type"] == "text/x-conllu; charset=utf-8"
    assert (job["result"], result.text) == projected(EXAMPLE, rules="pl", skip=["em", "repair"])


def test_files_that_do_not_fit_fail_the_job_with_their_cause(server):
    job = ended(server, submit(server, EXAMPLE | {"forward": "0-0\n"}))
    assert (job["state"], job["result_url"]) == ("failed", None)
    assert job["error"].startswith("forward: The files have different lengths")


@pytest.mark.parametrize(
    ("files", "query", "cause"),
    [
        (without(EXAMPLE, "target"), {}, "source and target"),
        (without(EXAMPLE, "reverse"), {}, "both the forward and the reverse"),
        (EXAMPLE | {"links": "0-0"}, {}, "at most forward"),
        ([*EXAMPLE.items(), ("source", "again")], {}, "two files under"),
        (EXAMPLE | {"rules": "format = 1\nextends = 'de'"}, {}, "Choose from ud, pl"),
        (EXAMPLE | {"rules": "format = 1"}, {"rules": "pl"}, "not both"),
        (EXAMPLE, {"rules": "de.toml"}, "rules"),
        (EXAMPLE, {"k": 0}, '"k"'),
        (EXAMPLE, {"skip": ["em", "parsing"]}, 'Unknown stage "parsing"'),
    ],
)
def test_a_faulty_request_is_refused_at_once(server, files, query, cause):
    refusal = submit(server, files, **query)
    assert (refusal.status_code, cause in refusal.json()["detail"]) == (422, True), refusal.text
