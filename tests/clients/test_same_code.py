"""The same code reads the results of the library and those of the client."""

import asyncio
import pickle
from collections.abc import Sequence

import pytest

import treeproof
from tests.support.trees import PARSE, TREEBANK, with_mistakes
from treeproof.grammar.exports import Export
from treeproof_client import AsyncClient, Client

POOR = with_mistakes(TREEBANK.read_text()[:6000].rpartition("\n\n")[0] + "\n\n")


@pytest.fixture
def library(grammar):
    return treeproof.Grammar(Export(grammar, []), "example", [])


@pytest.fixture
def client(server):
    with Client(server.url) as opened:
        yield opened


def test_scores(library, client):
    def read(scores):
        assert scores.groups and scores.grammar["name"] == "example"
        return scores.groups, scores.to_rows(), scores.to_conllu(), scores.to_token_lists()

    assert read(library.score(POOR, reasons=True)) == read(
        client.score(POOR, grammar="example", reasons=True)
    )


@pytest.mark.parametrize("operation", ["mark", "repair", "parse"])
def test_files(library, client, operation):
    ours = getattr(library, operation)(PARSE)
    theirs = getattr(client, operation)(PARSE, grammar="example")
    assert (ours.text, ours.signature) == (theirs.text, theirs.signature)
    assert ours.to_token_lists() == theirs.to_token_lists()


def test_diagrams(client):
    def read(drawn):
        assert isinstance(drawn, Sequence)
        return len(drawn), drawn[-1].svg, [d.text for d in drawn], drawn.diagrams[0].suspects

    ours, theirs = treeproof.diagram(PARSE), client.diagram(PARSE)
    assert (read(ours), ours.to_rows()) == (read(theirs), theirs.to_rows())


def test_an_async_clients_scores_are_awaited(library, server):
    async def marked():
        async with AsyncClient(server.url) as client:
            return await (await client.score(PARSE, grammar="example")).to_conllu()

    assert asyncio.run(marked()) == library.mark(PARSE).text


def test_scores_can_still_be_pickled(client):
    scores = client.score(PARSE, grammar="example")
    assert pickle.loads(pickle.dumps(scores)).sentences == scores.sentences
