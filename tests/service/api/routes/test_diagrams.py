import pytest

from tests.support.trees import GOLD, KETTLE, OTTERS, PARSE, conllu
from treeproof_service.api.schemas import diagrams as schemas

BODY = PARSE.read_bytes()
BROKEN = conllu(KETTLE.replace("/2/", "/9/")).encode()
PAIR = {"first": conllu(OTTERS), "second": conllu(OTTERS.replace("/obj", "/advmod"))}


def diagrams(server, body=BODY, **options):
    return server.request("POST", "/v1/diagrams", body, **options)


def comparison(server, files, **options):
    return server.request("POST", "/v1/comparisons", files=files, **options)


def test_diagrams_follow_their_schema(server):
    answer = diagrams(server, BODY + BROKEN, grammar="example", method="wall").json()
    assert schemas.Diagrams().validate(answer) == {}
    assert [each["sent_id"] for each in answer["diagrams"]] == ["parse-1", "parse-2", "parse-3"]
    assert 8 in answer["diagrams"][1]["suspects"]
    assert [problem["line"] for problem in answer["problems"]] == [31]


@pytest.mark.parametrize(
    ("format_", "media_type"), [("svg", "image/svg+xml"), ("html", "text/html")]
)
def test_a_document_is_chosen_by_name_or_by_the_accept_header(server, format_, media_type):
    named = diagrams(server, BODY + BROKEN, format=format_)
    assert named.text == diagrams(server, BODY + BROKEN, headers={"Accept": media_type}).text
    assert named.headers["Content-Type"].startswith(media_type)
    assert named.headers["Content-Security-Policy"].startswith("default-src 'none'")
    assert named.headers["Treeproof-Problems"] == "1"
    assert ">spoon</text>" in named.text


def test_the_style_element_can_be_left_out(server):
    assert "<style" in diagrams(server).text
    assert "<style" not in diagrams(server, standalone="false").text


@pytest.mark.parametrize(
    ("body", "query", "status", "detail"),
    [
        (b"Birds sing.", {}, 422, "not a dependency parse"),
        (BODY, {"scheme": "prague"}, 422, "stanford"),
        (BODY, {"method": "wall"}, 422, "Add grammar=NAME"),
        (BODY, {"grammar": "absent"}, 404, "absent"),
    ],
)
def test_a_bad_request_is_a_problem(server, body, query, status, detail):
    response = diagrams(server, body, **query)
    assert response.status_code == status
    assert detail in response.json()["detail"]


def test_a_comparison_follows_its_schema(server):
    answer = comparison(server, PAIR).json()
    assert schemas.Comparison().validate(answer) == {}
    assert answer["summary"]["inheritance"] == 66.67
    assert comparison(server, PAIR, top=0).json()["differences"] == []


def test_a_files_name_stays_text_in_the_page(server):
    page = comparison(server, PAIR | {"first": ("<b>.conllu", PAIR["first"])}, format="html").text
    assert "&lt;b&gt;.conllu" in page
    assert "<b>" not in page


@pytest.mark.parametrize(
    ("files", "detail"),
    [({"first": BODY}, "second"), (PAIR | {"first": GOLD.read_bytes()}, "no sentence in common")],
)
def test_a_comparison_needs_two_parses_of_one_text(server, files, detail):
    response = comparison(server, files)
    assert response.status_code in (400, 422)
    assert detail in response.json()["detail"]
