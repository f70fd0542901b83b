"""A small model from the Hugging Face hub, which is downloaded on the first run."""

import re

from tests.support.trees import TREEBANK
from treeproof import build_grammar


def test_it_learns_to_parse():
    grammar = build_grammar(TREEBANK, encoder="sentence-transformers/all-MiniLM-L6-v2")
    summary = grammar.encoder_summary
    assert re.fullmatch("[0-9a-f]{40}", summary["revision"])
    assert summary["held_out"]["words"] > 150
    assert summary["held_out"]["encoder"] > 80
