import pytest


@pytest.fixture(params=["embedded", "server"])
def stored(request, treeproof, monkeypatch, server):
    """The command, on either kind of store."""
    if request.param == "server":
        monkeypatch.setenv("TREEPROOF_URL", server.url)
    return treeproof
