import gzip

import conllu as conllu_library
import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.gateway import Gateway
from tests.support.trees import INPUTS, KETTLE, OTTERS, PARSE, TREEBANK, conllu, with_mistakes
from treeproof_client import Client, TreeproofError
from treeproof_client._batches import batches
from treeproof_client._sources import File

POOR = with_mistakes(TREEBANK.read_text())
BROKEN = conllu("a/X/9/root")
PLUS = "# global.columns = FORM ID UPOS HEAD DEPREL\nSnow\t1\tNOUN\t0\troot\n\n"
SOME = conllu(KETTLE, OTTERS, KETTLE)
QUOTED = conllu('","/PUNCT/0/root')
FILES = {path.name: path.read_bytes() for path in sorted(INPUTS.glob("*.*"))} | {
    "a run of broken sentences": (SOME + BROKEN * 3 + SOME).encode(),
    "a run of unparsed sentences": (SOME + conllu("a/X/_/_") * 3).encode(),
    "other columns halfway": (SOME + PLUS + PLUS.partition("\n")[2] * 3).encode(),
    "no blank lines": SOME.replace("\n\n", "\n# next\n").encode(),
    "a blank line inside": (SOME + SOME.replace("\n2\t", "\n\n2\t")).encode(),
    "comments at the end": (SOME + "# the end\n\n\n").encode(),
    "carriage returns alone": SOME.replace("\n", "\r").encode(),
    "quotes that are words": (SOME + conllu('"/PUNCT/0/root') + SOME + QUOTED).encode(),
    "a spreadsheet's quotes": (SOME + QUOTED + SOME + conllu('"a"/X/0/root')).encode(),
    "UTF-32": SOME.encode("utf-32"),
    "gzipped UTF-16": gzip.compress(SOME.encode("utf-16-be")),
}


def outcome(call, data, **options):
    try:
        return call(data, grammar="example", **options)
    except TreeproofError as error:
        return str(error)


@pytest.mark.parametrize("name", FILES)
def test_a_sentence_at_a_time_gives_what_the_whole_file_gives(server, client, name):
    encoding = "latin-1" if "latin" in name else None
    with Client(server.url, batch_bytes=1) as cutting:
        parts, whole = (outcome(c.score, FILES[name], encoding=encoding) for c in (cutting, client))
    if not isinstance(whole, str):
        # Whether the scheme seems another is judged on each batch.
        parts.warnings, whole.warnings = ([w for w in s.warnings if w.line] for s in (parts, whole))
    assert msgspec.to_builtins(parts, enc_hook=str) == msgspec.to_builtins(whole, enc_hook=str)


@pytest.mark.parametrize("operation", ["score", "mark", "repair", "diagram"])
def test_each_operation_in_batches_gives_what_one_request_gives(server, client, operation):
    text = POOR[:20_000].rpartition("\n\n")[0] + "\n\n" + BROKEN + SOME
    with Gateway(server) as gateway, Client(gateway.url, batch_bytes=8000) as cutting:
        result = getattr(cutting, operation)(text, grammar="example")
    assert result == getattr(client, operation)(text, grammar="example")
    assert [problem.line for problem in result.problems] == [
        text.split("\n").index(BROKEN[:-2]) + 1
    ]
    batches = [seen for seen in gateway.seen if "/estimate" not in seen.path]
    assert len(gateway.seen) - len(batches) == (operation == "repair")
    assert 8000 < max(len(seen.body) for seen in batches) < 11_000


@pytest.mark.parametrize(
    ("line_end", "encoding"), [("\r", "utf-8"), ("\r\n", "utf-16-le"), ("\r", "utf-32-be")]
)
@pytest.mark.parametrize("size", [200, 1 << 20])
def test_a_repair_keeps_the_line_ends_and_counts_its_words(
    server, client, line_end, encoding, size
):
    text = PARSE.read_text() * 3
    clean = client.repair(text, grammar="example")
    with Client(server.url, batch_bytes=size) as cutting:
        saved = text.replace("\n", line_end).encode(encoding)
        repaired = cutting.repair(saved, grammar="example", encoding=encoding)
    assert (repaired.changed, repaired.text) == (3, clean.text.replace("\n", line_end))
    assert repaired.to_token_lists() == conllu_library.parse(clean.text)


def test_a_repair_warns_once_of_the_file_and_each_time_of_an_edge(server):
    text = PARSE.read_text().replace("\t3\tnmod\t_", "\t3\tnmod\t3:nmod:with")
    with Client(server.url, batch_bytes=1) as cutting:
        warnings = cutting.repair(text.replace("\n2\t", "\n\n2\t") * 2, grammar="example").warnings
    assert [warning.message[:6] for warning in warnings] == ["A blan", "Word 8", "Word 8"]


def test_groups_are_joined_with_their_counts_and_lines(server, client):
    flat = conllu("The/DET/3/det cook/NOUN/3/nsubj stirred/VERB/0/root")
    text = (flat + conllu(OTTERS)) * 12
    with Client(server.url, batch_bytes=300) as cutting:
        [group] = cutting.score(text, grammar="example").groups
    ours = group["nuclei"][0]["variants"][1]
    assert (ours["count"], [place["line"] for place in ours["instances"]]) == (
        12,
        [*range(1, 80, 8)],
    )
    assert [group] == client.score(text, grammar="example").groups


def test_all_batches_use_one_version_while_another_is_activated(server, client, exported):
    first = client.import_grammar("moving", exported)["version"]

    def move(seen):
        if len(gateway.seen) == 2:
            client.build(conllu(OTTERS), grammar="moving")

    with Gateway(server, before=move) as gateway, Client(gateway.url, batch_bytes=1) as cutting:
        scores = cutting.score(SOME, grammar="moving")
    assert client.grammar("moving")["version"] != first
    assert scores == client.score(SOME, grammar=f"moving@{first}")
    client.delete_grammar("moving")


def test_an_error_in_a_later_batch_names_its_line_in_the_file(server, tmp_path):
    (path := tmp_path / "parse").write_text(SOME + "# global.columns = ID FORM\n1\tSnow\n\n")
    with Client(server.url, batch_bytes=1) as cutting, pytest.raises(TreeproofError) as raised:
        cutting.score(path, grammar="example")
    assert str(raised.value).startswith(f"{path}:15: global.columns has no HEAD")


@settings(max_examples=200)
@given(
    st.lists(st.sampled_from([*SOME.splitlines(keepends=True), "# c\n", "\r\n"]), min_size=1),
    st.integers(1, 200),
)
def test_every_line_is_in_one_batch_under_its_own_number(lines, size):
    found = [
        (batch.line_in_file(number), line.decode())
        for batch in batches(File(None, "".join(lines).encode()), size)
        for number, line in enumerate(batch.content.splitlines(keepends=True), 1)
        if batch.owns(number)
    ]
    assert found == list(enumerate(lines, 1))
