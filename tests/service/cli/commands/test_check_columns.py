import re
from pathlib import Path

import pytest

from tests.support.agreement import CLEAN, ERRORS, FAULTY, cell
from treeproof import build_grammar
from treeproof_client import Client

# The grammar's treebank lacks the parse's sentences, which are among the first 60.
TREEBANK = "\n\n".join(CLEAN.split("\n\n")[60:])
PARSE = "\n\n".join([*FAULTY.split("\n\n")[:60], ""])
EXPECTED = {(name, f"s{each[0]}", each[1], cell(*each[:3])) for name, each in ERRORS.items()}


@pytest.fixture
def check(stored):
    Path("treebank.conllu").write_text(TREEBANK)
    stored("grammar", "build", "invented", "treebank.conllu")

    def run(*options, parse=PARSE, code=0):
        return stored("check", "-", "--grammar=invented", *options, stdin=parse, code=code)

    return run


def cells(report):
    return {
        (each["column"], sentence["sent_id"], word["id"], each["correction"]["value"])
        for sentence in report["sentences"]
        for word in sentence["words"]
        for each in word.get("cells", ())
    }


def test_cells_are_checked_on_request_and_in_every_format(check):
    assert not cells(check("--format=json").json)
    found = cells(check("--format=json", "--columns=all").json)
    assert found >= EXPECTED and {each[1] for each in found} == {each[1] for each in EXPECTED}
    lemma = cell(*ERRORS["lemma"][:3])
    assert f"suggested  LEMMA {lemma}" in check("--columns=lemma").text
    assert f"TreeproofLemma={lemma}" in check("--columns=lemma", "--format=conllu").text
    assert f'"lemma":"{lemma}"' in check("--columns=lemma", "--format=html").text


def test_columns_that_the_parser_leaves_empty_are_passed_over(check):
    bare = re.sub(r"(?m)^(\d+\t\S+)\t\S+(\t\S+)\t\S+\t\S+", r"\1\t_\2\t_\t_", PARSE)
    found = cells(check("--format=json", "--columns=all", parse=bare).json)
    assert found == {each for each in EXPECTED if each[0] in ("upos", "subtype")}


def test_a_grammar_without_its_treebank_says_what_to_do(treeproof):
    Path("treebank.conllu").write_text(TREEBANK)
    treeproof("grammar", "build", "g", "treebank.conllu", "--no-examples", "--no-contrast")
    refused = treeproof("check", "-", "--grammar=g", "--columns=all", stdin=PARSE, code=2)
    assert "--no-examples" in refused.errors


def test_the_library_and_the_client_rank_a_suspect_cell_first(server):
    server.build("for-cells", TREEBANK.encode())
    parse = "\n\n".join([*FAULTY.split("\n\n")[35:45], ""])
    for report in (
        build_grammar(TREEBANK).score(parse, columns="lemma"),
        Client(server.url).score(parse, grammar="for-cells", columns="lemma"),
    ):
        [(sentence, word)] = report.suspects(1)
        assert (sentence.sent_id, word.id, word.cells[0].value) == ("s40", 4, "bal")
        assert word.cells[0].correction.value == cell(40, 4, "lemma")
