import pytest

from tests.support.commands import Server, wait_until
from treeproof_service.cli.commands import serve


def test_keys_are_made_listed_and_revoked(treeproof, redis_url):
    def key(*arguments, **options):
        return treeproof("key", *arguments, "--redis", redis_url, **options)

    assert "needs none" in key("list").text
    made = key("create", "ci", "--scope=admin", "--per-minute=5").text.strip()
    assert 'There is a key "ci"' in key("create", "ci", code=2).errors
    [listed] = key("list", "--format=json").json["keys"]
    assert (listed["scope"], listed["per_minute"], listed["id"]) == ("admin", 5, made[3:15])
    assert made[16:40] not in key("list").text + key("revoke", made, code=2).errors
    assert "It was the last" in key("revoke", "ci").errors
    assert 'no key "ci"' in key("revoke", "ci", code=2).errors
    assert "refuses everyone" in key("list").text
    key("reset", "--yes")
    assert key("list", "--format=json").json == {"required": False, "keys": []}


@pytest.mark.parametrize("host", ["0.0.0.0", ""])
def test_listening_elsewhere_with_no_key_is_refused(treeproof, redis_url, monkeypatch, host):
    monkeypatch.setattr(serve.Supervisor, "catch_signals", lambda _: None)
    refusal = treeproof("serve", "--host", host, "--port=0", "--redis", redis_url, code=2)
    assert "--allow-no-keys" in refusal.errors


def test_the_first_key_locks_a_running_service(treeproof, redis_url, monkeypatch):
    with Server(None, "--redis", redis_url) as server:
        listing = "grammar", "list", "--server", server.url
        treeproof(*listing)
        key = treeproof("key", "create", "a", "--redis", redis_url).text
        wait_until(lambda: "needs a key" in treeproof(*listing, code=None).errors)
        monkeypatch.setenv("TREEPROOF_API_KEY", key)
        treeproof(*listing)
        treeproof("key", "revoke", "a", "--redis", redis_url)
        wait_until(lambda: "revoked" in treeproof(*listing, code=None).errors)
