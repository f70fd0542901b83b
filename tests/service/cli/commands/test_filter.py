from pathlib import Path

import pytest

from tests.support.trees import (
    PARSE,
    TREEBANK,
    rows,
)

GRAMMAR = "--treebank", TREEBANK


@pytest.mark.parametrize("method", ["contrast", "wall"])
def test_filter_rejects_the_sentence_with_the_mistake(treeproof, method):
    options = "--keep=60%", "--rejected=rest", "--method", method
    kept = treeproof("filter", PARSE, *GRAMMAR, *options).text
    assert [len(words) for words in rows(kept)] == [6, 6]
    assert Path("rest").read_text() == PARSE.read_text().split("\n\n")[1] + "\n\n"


@pytest.mark.parametrize("options", ["--keep=80", "--keep=80% -o same --rejected=./same"])
def test_filter_refuses_what_would_lose_sentences(treeproof, options):
    treeproof("filter", PARSE, *GRAMMAR, *options.split(), code=2)
    assert not Path("same").exists()
