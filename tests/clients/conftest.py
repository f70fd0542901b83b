import pytest

from treeproof_client import Client


@pytest.fixture
def client(server):
    with Client(server.url) as opened:
        yield opened


@pytest.fixture(scope="session")
def exported(server, tmp_path_factory):
    path = tmp_path_factory.mktemp("export") / "example.grammar"
    path.write_bytes(server.request("GET", "/v1/grammars/example/export").content)
    return path


@pytest.fixture(params=["server", "in process"])
def place(request, server, exported):
    """A plug-in's settings for the example grammar."""
    remote = {"server": server.url, "grammar": "example"}
    return remote if request.param == "server" else {"grammar_file": str(exported)}
