import numpy as np

from treeproof.columns.probe import guesses


def test_a_word_is_guessed_from_its_vector_and_not_from_its_own_value():
    is_noun = np.arange(2000) % 2 == 0
    vectors = np.random.default_rng(0).normal(size=(2000, 20)) + 2 * is_noun[:, None] - 1
    values = np.where(is_noun, "NOUN", "VERB").astype(object)
    values[0] = "VERB"
    found = guesses(vectors.astype(np.float16), values, np.arange(1999))
    assert [each.split("\t")[1] for each in found[:4]] == ["NOUN", "VERB", "NOUN", "VERB"]
    assert found[1999] == ""
