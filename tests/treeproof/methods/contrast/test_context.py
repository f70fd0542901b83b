"""What is said of an arc's surroundings, against a plain reading of the definitions."""

import zlib
from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tests.treeproof.methods.contrast.samples import ancestors, seeded, tree, trees
from treeproof.compute.string_hashing import key_of
from treeproof.methods.contrast.arcs import Arcs
from treeproof.methods.contrast.context import NOBODY, Measures, Roles, surroundings
from treeproof.methods.contrast.features import Features
from treeproof.methods.contrast.templates import TEMPLATES
from treeproof.methods.contrast.words import encode


def arcs_of(pairs):
    words, heads = np.array(pairs, np.int32).T.copy()
    return Arcs(np.arange(len(pairs) + 1, dtype=np.int32), words, heads, np.ones(len(pairs), "f"))


def described(sentence, pairs):
    words = encode([sentence], "upos")
    matrix = np.vstack(surroundings(words, arcs_of(pairs), key_of("VERB", "tag")))
    return [dict(zip(Roles._fields + Measures._fields, arc, strict=True)) for arc in matrix.T]


def plain_description(sentence, word, head):
    last, heads = len(sentence), sentence.heads
    everyone = range(1, last + 1)
    tags = [None, *sentence.upos]
    puncts = {each for each in everyone if sentence.forms[each - 1] in ",."}
    subtree = [each for each in everyone if word in ancestors(heads, each)]
    low, high = sorted((word, head))
    between = range(low + 1, high)

    def under(parent):
        return [each for each in everyone if heads[each - 1] == parent and each != word]

    def marker(parent):
        return min((e for e in under(parent) if e < parent and e not in puncts), default=NOBODY)

    def label_set(parent):
        labels = {sentence.deprels[e - 1].split(":")[0] for e in under(parent) if e not in puncts}
        return sum({1 << key_of(label, "label") % 61 for label in labels}) % (2**31 - 1)

    def nearest(words):
        return min(words, key=lambda each: abs(each - word), default=NOBODY)

    def there(row):
        return row if 0 <= row <= last else NOBODY

    spans = [sorted(arc) for arc in enumerate(heads, 1)]
    gap = subtree[0] - head if head < word else head - subtree[-1]
    return {
        "word": word,
        "previous": word - 1,
        "next": there(word + 1),
        "head": head,
        "head_previous": there(head - 1),
        "head_next": there(head + 1),
        "grandparent": heads[head - 1] if head else 0,
        "marker": marker(word),
        "head_marker": marker(head),
        "first": min(under(word), default=NOBODY),
        "last": max(under(word), default=NOBODY),
        "inner": nearest(each for each in under(head) if each in between),
        "outer": nearest(each for each in under(head) if (each > word) == (word > head)),
        "edge": subtree[0],
        "before": subtree[0] - 1,
        "after": there(subtree[-1] + 1),
        "side": int(head < word) if head else 2,
        "puncts": min(len(puncts.intersection(between)), 3),
        "twins": min(sum(tags[each] == tags[word] for each in between), 3),
        "rivals": min(sum(tags[each] == tags[head] for each in between), 3),
        "predicates": min(sum(tags[each] == "VERB" for each in between), 3),
        "children": label_set(word),
        "siblings": label_set(head),
        "size": (subtree[-1] - subtree[0]).bit_length(),
        "gap": min(max(gap, 0), 6) if head else NOBODY,
        "crossings": min(sum(a < low < b < high or low < a < high < b for a, b in spans), 2),
        "cycle": int(head in subtree),
    }


@seeded
@given(trees())
def test_every_arc_is_described_as_defined(sentence):
    rows = range(len(sentence) + 1)
    pairs = [(word, head) for word in rows[1:] for head in rows if head != word]
    for pair, description in zip(pairs, described(sentence, pairs), strict=True):
        del description["distance"]  # See test_arcs.py.
        assert description == plain_description(sentence, *pair)


@seeded
@given(trees(), st.data())
def test_nothing_gives_away_a_words_own_head_or_label(sentence, data):
    word = data.draw(st.integers(1, len(sentence)))
    free = [h for h in range(len(sentence) + 1) if word not in ancestors(sentence.heads, h)]
    heads, deprels = list(sentence.heads), list(sentence.deprels)
    heads[word - 1], deprels[word - 1] = data.draw(st.sampled_from(free)), "other"
    moved = replace(sentence, heads=heads, deprels=deprels)
    features = Features(TEMPLATES, dict.fromkeys(TEMPLATES, 2**30), "VERB")
    arcs = arcs_of([(word, head) for head in free])
    before, after = (features.of(encode([each], "upos"), arcs)[0] for each in (sentence, moved))
    assert all(np.array_equal(before[table], after[table]) for table in TEMPLATES)


def test_a_slot_is_the_hash_of_a_template_and_its_atoms():
    def plain_slot(template, values, size):
        key = zlib.crc32(template.encode())
        for value in values:
            product = (key ^ value) * 0x9E3779B1 % 2**32
            key = product ^ product >> 15
        return key % size

    words = encode([tree("in/ADP/2/case town/NOUN/3/obl live/VERB/0/root")], "upos")
    templates = {"a": ["marker.form head.tag side"], "b": ["cycle", "head_next.tag"]}
    slots, _ = Features(templates, {"a": 2**20, "b": 64}, "VERB").of(words, arcs_of([(2, 3)]))
    values = [key_of("in", "form"), key_of("VERB", "tag"), 0]
    assert slots["a"].tolist() == [[plain_slot("marker.form head.tag side", values, 2**20)]]
    assert slots["b"].tolist() == [
        [plain_slot("cycle", [0], 64)],
        [plain_slot("head_next.tag", [1], 64)],
    ]
