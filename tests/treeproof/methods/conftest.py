from pathlib import Path

import pytest

from treeproof.formats.conll.reader import read_sentences
from treeproof.methods.contrast.model import train

EXAMPLES = Path(__file__).parents[3] / "examples"


@pytest.fixture(scope="session")
def example_trees():
    return read_sentences(EXAMPLES / "treebank.conllu")


@pytest.fixture(scope="session")
def model(example_trees):
    return train(example_trees, "upos")
