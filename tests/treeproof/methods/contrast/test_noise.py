from dataclasses import replace

import numpy as np
import pytest

from tests.treeproof.methods.contrast.samples import tree
from treeproof.compute.string_hashing import ABSENT, key_of
from treeproof.methods.contrast.noise import Noise
from treeproof.methods.contrast.words import encode


def spoil(method, sentences):
    words = encode(sentences, "upos")
    spoiled = method(Noise(words, np.random.default_rng(0)), words)
    assert np.array_equal(words.keys, encode(sentences, "upos").keys)
    return spoiled


def test_a_word_is_mistagged_only_as_a_look_alike_was_tagged():
    sentences = [tree(f"the/DET/2/det run/{tag}/0/root") for tag in ("NOUN", "VERB")] * 2000
    tags = spoil(Noise.mistagged, sentences).column("tag").reshape(-1, 6)
    assert (tags[:, 1] == key_of("DET", "tag")).all()
    assert set(tags[:, 2].tolist()) == {key_of("NOUN", "tag"), key_of("VERB", "tag")}
    assert (tags[:, 2] == key_of("VERB", "tag")).mean() == pytest.approx(0.08 / 2, abs=0.015)


def test_a_sentence_loses_a_column_just_as_an_input_lacks_it():
    bare = tree("dogs/NOUN/2/nsubj run/VERB/0/root")
    full = replace(bare, feats=["A=1|B=2", "C=3"])
    keys = np.hsplit(spoil(Noise.without_columns, [full] * 50).keys, 50)
    expected = {encode([each], "upos").keys.tobytes() for each in (bare, full)}
    assert {own.tobytes() for own in keys} == expected


def test_rare_words_are_hidden_more_often_than_common_ones():
    sentences = [tree(f"the/DET/2/det noun{number}/NOUN/0/root") for number in range(2000)]
    hidden = spoil(Noise.masked, sentences).column("form").reshape(-1, 3) == ABSENT
    assert hidden.mean(axis=0)[1:] == pytest.approx([0.2, 0.2 + 1 / 2], abs=0.03)
