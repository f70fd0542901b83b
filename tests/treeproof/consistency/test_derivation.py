import re

import pytest
from hypothesis import given

from tests.support.penn import bracketed, read, reported
from treeproof.consistency.penn.derivation import compose, decompose
from treeproof.consistency.penn.tables import Tables
from treeproof.errors import InputError, LaterFormatError
from treeproof.formats.penn.brackets import write_penn

ENGLISH = Tables()


def derivation(text, tables=ENGLISH):
    """For each word: the word whose tree it joins, at which node, and how."""
    [tree], _, _ = read(text)
    words = decompose(tree.root, tables).words
    return {
        word.anchor.word: (
            words[word.parent].anchor.word,
            words[word.parent].spine[word.site].category,
            word.role.operation,
        )
        for word in words
        if word.role
    }


def test_the_three_operations():
    text = """(S (NP-SBJ (NP (DT The) (NN dog)) (PP (IN of) (NP (NNP Ann))))
                 (VP (VBD ate) (NP (NN meat)) (NP-TMP (NN today))))"""
    assert derivation(text) == {
        "The": ("dog", "NP", "sister adjunction"),
        "dog": ("ate", "S", "substitution"),
        "of": ("dog", "NP", "adjunction"),
        "Ann": ("of", "PP", "substitution"),
        "meat": ("ate", "VP", "substitution"),
        "today": ("ate", "VP", "sister adjunction"),
    }


def test_a_trace_heads_no_phrase_that_has_words():
    text = "(VP (VB think) (SBAR (-NONE- 0) (S (NP (PRP it)) (VP (VBZ works)))))"
    assert derivation(text)["works"] == ("think", "VP", "substitution")


@given(bracketed)
def test_composing_gives_back_the_tree(text):
    [tree], _, _ = read(text)
    assert write_penn(compose(decompose(tree.root, ENGLISH).root)) == text


@pytest.mark.parametrize("shape", ["(X {})", "(PP (IN a) {})", "(NP {} (NN a))"])
def test_the_deepest_tree_allowed_is_compared(shape):
    texts = ["(NN a)", "(VB a)"]
    for _ in range(500):
        texts = [shape.format(text) for text in texts]
    [tree], _, _ = read(texts[0])
    assert write_penn(compose(decompose(tree.root, ENGLISH).root)) == texts[0]
    assert reported(*texts)


def test_every_tree_of_craft_is_rebuilt(data):
    text = (data / "penn/craft.mrg").read_text(encoding="utf-8")
    trees, problems, _ = read(text)
    assert (len(trees), problems) == (21_136, [])
    for tree, line in zip(trees, text.split("\n"), strict=False):
        written = write_penn(compose(decompose(tree.root, ENGLISH).root))
        # CRAFT has stray spaces, which are no part of a tree.
        assert written == re.sub(r" +(?=[ )]|$)", "", line)


def test_tables_of_ones_own():
    tables = Tables('format = 1\n[heads]\nNP = ["first NOUN*"]\n[arguments.after]\nNP = "NP"')
    text = "(NP (NOUN+CASE qmp) (NP (NOUN_PROP $rm)) (ADJ kbyr))"
    assert derivation(text, tables) == {
        "$rm": ("qmp", "NP", "substitution"),
        "kbyr": ("qmp", "NP", "sister adjunction"),
    }


@pytest.mark.parametrize(
    ("text", "error", "cause"),
    [
        ("format = 1\n[head]", InputError, "unknown field `head`"),
        ('format = 1\n[heads]\nNP = ["left NN"]', InputError, '"left NN" is not "first" or "last"'),
        ("NP right NN", InputError, "line 1"),
        ("format = 2", LaterFormatError, "Upgrade"),
    ],
)
def test_wrong_tables_are_refused(text, error, cause):
    with pytest.raises(error, match=cause):
        Tables(text)
