import unicodedata
import zlib
from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.treeproof.methods.contrast.samples import seeded, tree, with_heads
from treeproof.compute.string_hashing import ABSENT, UNKNOWN, Inventory, Strings, Vocabulary
from treeproof.methods.contrast.words import encode

texts = st.text(st.characters(exclude_characters="\0"), max_size=12)


def plain_key(string, kind):
    key = zlib.crc32(kind.encode())
    for character in string:
        product = (key ^ ord(character)) * 0x9E3779B1 % 2**32
        key = product ^ product >> 15
    return key


def plain_shape(form):
    categories = map(unicodedata.category, form[:8])
    return "".join(kind for kind, _ in groupby(c[1] if c[0] == "L" else c[0] for c in categories))


@seeded
@given(st.lists(texts))
def test_a_column_is_hashed_as_its_strings_are_one_by_one(strings):
    assert Strings.of(strings).keys("form").tolist() == [plain_key(s, "form") for s in strings]


def test_a_nul_in_a_string_does_not_split_it():
    keys = Strings.of(["a\0b", "c"]).keys("form")
    assert keys.tolist() == [plain_key("a b", "form"), plain_key("c", "form")]


@seeded
@given(st.lists(texts | st.sampled_from(["ΟΔΟΣ", "İz", "e\u0301", "\u0301", "?!"]), min_size=1))
def test_spelling_is_that_of_each_form_alone(forms):
    words = encode([replace(with_heads([0] * len(forms)), forms=forms)], "upos")
    for row, form in enumerate((unicodedata.normalize("NFC", form) for form in forms), 1):
        lower = form.lower()
        expected = {"form": lower, "stem": lower[:5], "prefix": lower[:3]}
        expected |= {f"suffix{size}": lower[-size:] for size in (1, 2, 3, 4)}
        for attribute, string in (expected | {"shape": plain_shape(form)}).items():
            assert words.column(attribute)[row] == plain_key(string, attribute)
        assert words.column("punct")[row] == (plain_shape(form) == "P")


def test_feats_are_read_whole_and_singly_and_labels_with_and_without_subtypes():
    sentence = replace(tree("it/PRON/2/nsubj:pass is/AUX/0/root"), feats=["A=1|B=2", "_"])
    words = encode([sentence], "upos")
    assert [words.column(name)[1:].tolist() for name in ("feats", "feat1", "feat2", "feat3")] == [
        [plain_key("A=1|B=2", "feats"), ABSENT],
        [plain_key("A=1", "feat"), ABSENT],
        [plain_key("B=2", "feat"), ABSENT],
        [ABSENT, ABSENT],
    ]
    assert words.column("deprel")[1] == plain_key("nsubj:pass", "deprel")
    assert words.column("label")[1] == plain_key("nsubj", "label")
    assert words.column("lemma")[1] == words.column("xpos")[1] == ABSENT


def test_each_sentence_starts_with_a_row_for_its_root():
    words = encode([with_heads([2, 0]), with_heads([0])], "upos")
    assert words.heads.tolist() == [0, 2, 0, 3, 3]
    assert words.rows.tolist() == [1, 2, 4]
    assert (words.roots.tolist(), words.ends.tolist()) == ([0, 0, 0, 3, 3], [3, 3, 3, 5, 5])


def test_a_batch_holds_whole_sentences_in_the_order_asked_for():
    sentences = [with_heads([2, 0]), with_heads([0]), with_heads([0, 1, 1])]
    batches = encode(sentences, "upos").batches(6, np.array([2, 1, 0], np.int32))
    for batch, own in zip(batches, [sentences[:0:-1], sentences[:1]], strict=True):
        assert np.array_equal(batch.heads, encode(own, "upos").heads)
        assert np.array_equal(batch.keys, encode(own, "upos").keys)


@pytest.mark.parametrize("heads", [[0, 3], [0, -1], [0], [0, 1, 1]])
def test_heads_that_do_not_fit_their_sentence_are_refused(heads):
    with pytest.raises(ValueError, match="within its sentence"):
        encode([replace(with_heads([0, 1]), heads=heads)], "upos")


keys = st.integers(0, 2**32 - 1) | st.integers(0, 9)


@seeded
@given(st.sets(keys, min_size=1).map(sorted), st.lists(keys))
def test_a_vocabulary_finds_what_a_list_would(known, others):
    found = Vocabulary(np.array(known, np.uint32)).find(np.array(known + others, np.uint32))
    assert found.tolist() == [known.index(k) if k in known else UNKNOWN for k in known + others]


def test_an_inventory_finds_the_first_of_equal_names():
    inventory = Inventory(["obj", "obl", "obl", "root"], "label")
    found = inventory.find(Strings.of(["root", "obl", "dep"]).keys("label"))
    assert found.tolist() == [3, 1, UNKNOWN]
