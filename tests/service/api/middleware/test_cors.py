import pytest

from treeproof.errors import InputError
from treeproof_service.api.app import create_app
from treeproof_service.config import Config

PAGE = "https://notes.example"
ALLOW = "Access-Control-Allow-Origin"


@pytest.fixture
def api(redis_url, monkeypatch):
    def with_origins(origins):
        monkeypatch.setenv("TREEPROOF_CORS_ORIGINS", origins)
        return create_app(redis_url, Config.from_environment()).test_client()

    return with_origins


@pytest.mark.parametrize(
    ("origins", "allowed"),
    [
        ("", None),
        ("http://localhost:5173, https://notes.example", PAGE),
        ("HTTPS://Notes.example:443/", PAGE),
        ("*", PAGE),
        ("http://notes.example https://notes.example:8443 https://notes.exam", None),
    ],
)
def test_only_listed_origins_may_read_answers_and_errors(api, origins, allowed):
    client = api(origins)
    for path in "/healthz", "/v1/grammars/absent":
        assert client.get(path, headers={"Origin": PAGE}).headers.get(ALLOW) == allowed


def test_a_preflight_allows_the_key_but_no_cookies(api):
    asked = {"Origin": PAGE, "Access-Control-Request-Method": "DELETE"}
    headers = api(PAGE).options("/v1/grammars/en", headers=asked).headers
    assert (headers[ALLOW], headers["Vary"]) == (PAGE, "Origin")
    assert "Authorization" in headers["Access-Control-Allow-Headers"]
    assert "Access-Control-Allow-Credentials" not in headers


@pytest.mark.parametrize("origin", ["notes.example", f"{PAGE}/app", "https://*.example", "null"])
def test_what_is_no_origin_is_refused_at_the_start(api, origin):
    with pytest.raises(InputError, match="which is no origin"):
        api(origin)
