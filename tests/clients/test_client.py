import asyncio
import io
import pickle
import socket
import subprocess
import sys
import threading
import time
from email.utils import formatdate

import conllu as conllu_library
import pytest

import treeproof
from tests.support.gateway import Gateway
from tests.support.trees import GOLD, KETTLE, PARSE, TREEBANK, arcs, conllu, with_mistakes
from treeproof_client import AsyncClient, Client, JobError, NoAnswerError, TreeproofError

TEXT = PARSE.read_text()
POOR = with_mistakes(TREEBANK.read_text())


@pytest.fixture
def pauses(monkeypatch):
    """The seconds that the client would have slept."""
    slept = []
    monkeypatch.setattr("treeproof_client._clients.time", type("", (), {"sleep": slept.append}))
    return slept


@pytest.mark.parametrize(
    "given",
    [TEXT, TEXT.encode(), PARSE, str(PARSE), io.StringIO(TEXT), conllu_library.parse(TEXT)],
    ids=lambda given: type(given).__name__,
)
def test_text_paths_and_token_lists_are_scored_alike(client, given):
    [(sentence, word)] = client.score(given, grammar="example").suspects(1)
    assert (sentence.sent_id, sentence.line, word.form) == ("parse-2", 10, "spoon")
    assert (word.revision.head, word.revision.deprel) == (3, "obl")


def test_the_words_and_their_order_are_those_of_the_python_api(client, exported):
    def seen(scores):
        return [
            (s.line, w.id, w.score, w.likelier_tag, w.reason, len(w.alternatives), len(w.examples))
            for s, w in scores.suspects("10%")
        ]

    text, options = (
        POOR + TEXT.replace("the\tDET", "the\tVERB"),
        {"reasons": True, "alternatives": 2},
    )
    ours = seen(client.score(text, grammar="example", **options))
    assert ours == seen(treeproof.load_grammar(exported).score(text, **options))
    assert "DET" in [word[3] for word in ours]


def test_each_sentence_of_a_folder_names_its_file(client, tmp_path):
    for name, text in {
        "a.conllu": conllu(KETTLE),
        "b.conll": "",
        "c.conllu": TEXT,
        "d": "x",
    }.items():
        (tmp_path / name).write_text(text)
    places = [(s.file, s.line) for s in client.score(tmp_path, grammar="example").sentences[:2]]
    assert places == [(str(tmp_path / "a.conllu"), 1), (str(tmp_path / "c.conllu"), 1)]


def test_a_repair_counts_its_own_changes_and_gives_token_lists(client):
    repaired = client.repair(POOR + conllu("a/X/9/root"), grammar="example")
    differing = sum(old != new for old, new in zip(arcs(POOR), arcs(repaired.text), strict=False))
    assert repaired.changed == differing > 0
    again = client.repair(repaired.text, grammar="example")
    assert again.changed == sum(map(str.__ne__, again.text.split("\n"), repaired.text.split("\n")))
    assert repaired.to_token_lists() == conllu_library.parse(repaired.text)[:-1]


def test_old_repairs_are_not_counted_in_a_file_that_is_converted(client):
    spaced = client.repair(TEXT, grammar="example").text.replace("\t", "  ")
    assert client.repair(spaced + TEXT.replace("\t", "  "), grammar="example").changed == 1


@pytest.mark.parametrize(("old", "new"), [("\n\n", "\n"), ("\n3\t", "\n\n3\t"), ("\n", "\r\n")])
def test_token_lists_of_an_untidy_file_are_those_of_a_tidy_one(client, old, new):
    tidy, untidy = (client.mark(text, grammar="example") for text in (TEXT, TEXT.replace(old, new)))
    assert untidy.to_token_lists() == conllu_library.parse(tidy.text)


def test_token_lists_keep_a_word_with_spaces_in_it(client):
    marked = client.mark(TEXT.replace("\tspoon\t", "\tsp  oon\t", 1), grammar="example")
    token = marked.to_token_lists()[1][7]
    assert (token["form"], token["misc"]["TreeproofDeprel"]) == ("sp  oon", "obl")


def test_the_async_client_gives_the_same_and_retries_too(server, client):
    async def both(url):
        async with AsyncClient(url, batch_bytes=200) as twin:
            return await asyncio.gather(*(twin.score(p, grammar="example") for p in (PARSE, GOLD)))

    with Gateway(server, (429, {"Retry-After": "0"}), "hang up") as gateway:
        results = asyncio.run(both(gateway.url))
    assert results == [client.score(path, grammar="example") for path in (PARSE, GOLD)]


def test_an_error_carries_the_servers_message(server, client):
    with pytest.raises(TreeproofError) as raised:
        client.score(TEXT, grammar="absent")
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.status, str(error)) == (404, server.score(TEXT, "absent").json()["detail"])


def test_a_sentence_is_not_taken_for_a_missing_file_without_a_hint(client):
    with pytest.raises(FileNotFoundError, match="parse it first"):
        client.score("The dog barks. " * 100, grammar="example")


def test_a_name_cannot_lead_to_another_route(client):
    with pytest.raises(TreeproofError):
        client.delete_grammar("example?version=")
    with pytest.raises(ValueError, match="neither a name"):
        client.delete_profile("example", "..")
    assert client.grammar("example")["name"] == "example"


def test_a_version_is_refused_where_it_would_be_passed_over(client, exported):
    calls = {"rollback": [], "activate": ["0a1b2c3d"], "import_grammar": [exported]}
    for name, arguments in calls.items():
        with pytest.raises(ValueError, match="name alone"):
            getattr(client, name)("absent@0a1b2c3d", *arguments)


def test_a_failed_job_raises_its_error_and_a_slow_one_can_be_waited_for_later(client):
    with pytest.raises(JobError, match="not a dependency parse"):
        client.build("Plain text.\n", grammar="slow")
    with pytest.raises(JobError, match="is still") as raised:
        client.build(conllu(KETTLE), grammar="slow", timeout=0)
    assert client.wait(raised.value.job.id).result["words"] == 4
    client.delete_grammar("slow")


def test_it_pauses_as_long_as_it_is_asked_to_and_otherwise_ever_longer(server, pauses):
    date = formatdate(time.time() + 100, usegmt=True)
    faults = (429, {"Retry-After": "7"}), (503, {"Retry-After": date}), (502, {}), "hang up"
    with Gateway(server, *faults) as gateway:
        assert Client(gateway.url).score(TEXT, grammar="example").sentences
    assert (pauses[0], 60 < pauses[1] <= 100, 0.5 <= pauses[2] <= 1 <= pauses[3] <= 2) == (7, 1, 1)


@pytest.mark.parametrize(
    ("call", "fault", "requests"),
    [
        ("grammar", (503, {}), 3),
        ("grammar", (500, {}), 1),
        ("grammar", (429, {"Retry-After": "3600"}), 1),
        ("rollback", (429, {}), 3),
        ("rollback", (503, {}), 1),
        ("rollback", "hang up", 1),
        ("delete_grammar", "hang up", 1),
    ],
)
def test_only_what_is_safe_is_retried(server, pauses, call, fault, requests):
    with (
        Gateway(server, *[fault] * 5) as gateway,
        pytest.raises(TreeproofError, match=r"gateway|No"),
    ):
        getattr(Client(gateway.url, retries=2), call)("example")
    assert len(gateway.seen) == requests


def test_a_silent_server_times_out_and_is_not_asked_again(server):
    release = threading.Event()
    with Gateway(server, before=lambda seen: release.wait()) as gateway:
        with pytest.raises(NoAnswerError, match="in time"):
            Client(gateway.url, timeout=0.2).health()
        release.set()
    assert len(gateway.seen) == 1


def test_an_absent_server_is_named_without_its_password(pauses):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(NoAnswerError, match=f"from http://{address}: .*treeproof serve"):
            Client(f"http://me:secret@{address}").rollback("example")
    assert len(pauses) == 4


def test_the_url_and_the_key_may_come_from_the_environment(server, monkeypatch):
    with Gateway(server) as gateway:
        monkeypatch.setenv("TREEPROOF_URL", gateway.url)
        monkeypatch.setenv("TREEPROOF_API_KEY", "first\n")
        for client in Client(), Client(api_key="second"), Client(api_key=""):
            client.health()
    keys = [seen.headers["Authorization"] for seen in gateway.seen]
    assert keys == ["Bearer first", "Bearer second", None]


def test_it_imports_none_of_the_product():
    program = "import sys, treeproof_client; print(*sys.modules)"
    modules = {*subprocess.check_output([sys.executable, "-c", program], text=True).split()}
    assert modules & {"httpx2", "treeproof", "flask", "redis", "numpy", "spacy"} == {"httpx2"}
