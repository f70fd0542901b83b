"""Downloads from a local stand-in for the UD repositories."""

import io
import tarfile
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pytest

from tests.support.trees import KETTLE, OTTERS, PARSE, conllu

FILES = {
    "README.md": "Genre: news\nLicense: CC BY-SA 4.0\n",
    "xx_toy-ud-train-a.conllu": conllu(KETTLE),
    "xx_toy-ud-train-b.conllu": conllu(OTTERS),
    "xx_toy-ud-test.conllu": conllu(KETTLE, KETTLE),
    "../../xx_out-ud-train.conllu": conllu(KETTLE),
}


@pytest.fixture
def statuses():
    """What the site answers, before it works."""
    return []


@pytest.fixture
def publish(tmp_path, monkeypatch, statuses):
    def write(release, files):
        path = tmp_path / f"site/UD_Toy-Bank/archive/{release}.tar.gz"
        path.parent.mkdir(parents=True, exist_ok=True)
        with tarfile.open(path, "w:gz") as archive:
            for name, text in files.items():
                member = tarfile.TarInfo(f"UD_Toy-Bank-{release}/{name}")
                member.size = len(text)
                archive.addfile(member, io.BytesIO(text.encode()))
        return path

    class Handler(SimpleHTTPRequestHandler):
        def send_head(self):
            if not statuses:
                return super().send_head()
            self.send_response(statuses.pop(0))
            self.send_header("Retry-After", "0")
            return self.end_headers()

    handler = partial(Handler, directory=tmp_path / "site")
    with HTTPServer(("127.0.0.1", 0), handler) as site:
        monkeypatch.setenv("TREEPROOF_UD_URL", f"http://127.0.0.1:{site.server_port}")
        monkeypatch.setenv("TREEPROOF_CACHE_DIR", str(tmp_path / "cache"))
        threading.Thread(target=site.serve_forever, args=[0.01]).start()
        yield write
        site.shutdown()


def test_the_training_files_are_fetched_once_and_the_licence_printed_each_time(treeproof, publish):
    archive = publish("r2.18", FILES)
    built = treeproof("grammar", "build", "toy", "ud:Toy-Bank", "--format=json")
    assert (built.json["words"], "Licence: CC BY-SA 4.0" in built.errors) == (7, True)
    assert not [*Path().rglob("xx_out*")]
    archive.unlink()
    assert "CC BY-SA 4.0" in treeproof("check", PARSE, "--treebank=ud:Toy-Bank@r2.18").errors


def test_the_command_downloads_and_the_server_only_builds(treeproof, publish, server):
    publish("r2.9", FILES)
    arguments = "grammar", "build", "toy", "ud:Toy-Bank@r2.9", "--server", server.url
    assert treeproof(*arguments, "--format=json").json["words"] == 7


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("ud:Toy-Bank@r1.0", "exists, but has no release r1.0"),
        ("ud:Toy-Bunk", "no such treebank"),
        ("ud:Toy-Bank@r2.1", "no training files"),
        ("ud:Toy-Bank@r2.2", "Could not fetch"),
        ("ud:../Toy", "such as ud:English-EWT"),
    ],
)
def test_a_failed_download_says_why_and_is_not_cached(treeproof, publish, source, cause):
    publish("r2.1", {"xx_toy-ud-test.conllu": conllu(KETTLE)})
    cut = publish("r2.2", FILES)
    cut.write_bytes(cut.read_bytes()[:200])
    assert cause in treeproof("grammar", "build", "toy", source, code=2).errors
    assert not [*Path("cache/ud").glob("*")]


@pytest.mark.parametrize(
    ("answers", "code", "said"),
    [([429, 503], 0, "Trying again"), ([502] * 4, 2, "busy or down"), ([403], 2, "A proxy")],
)
def test_only_a_passing_failure_is_tried_again(treeproof, publish, statuses, answers, code, said):
    publish("r2.18", FILES)
    statuses += answers
    assert said in treeproof("grammar", "build", "toy", "ud:Toy-Bank", code=code).errors
    assert statuses == []


def test_a_treebank_that_comes_without_its_text_gets_a_warning(treeproof, publish):
    publish("r2.18", FILES | {"README.md": "Includes text: no\n"})
    assert "its text masked" in treeproof("grammar", "build", "toy", "ud:Toy-Bank").errors
