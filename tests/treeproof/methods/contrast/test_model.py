import json
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.treeproof.methods.contrast.samples import ancestors, seeded, tree, trees, with_heads
from treeproof.methods.contrast.model import ContrastModel, train
from treeproof.methods.method import Query
from treeproof.methods.predictions import NONE, Predictions

DOG = "the/DET/2/det dog/NOUN/3/nsubj sees/VERB/0/root a/DET/5/det cat/NOUN/3/obj ./PUNCT/3/punct"


def same(one, other):
    return all(np.array_equal(a, b) for a, b in zip(one, other, strict=True))


def without(sentence, *columns):
    return replace(sentence, **dict.fromkeys(columns, ["_"] * len(sentence)))


def assert_sound(predictions, sentences):
    assert len(predictions.scores) == sum(map(len, sentences))
    for column in (predictions.scores, predictions.revision_scores, predictions.tag_probability):
        assert ((column >= 0) & (column <= 1)).all()
    assert (predictions.scores + predictions.revision_scores.sum(axis=1) <= 1.0001).all()
    assert (np.diff(predictions.revision_scores, axis=1) <= 0).all()


def toy_sentence(chance):
    """A sentence of a toy language, with all the optional columns."""
    subject, other = chance.choices(["dog", "cat", "bird", "cow", "fox"], k=2)
    first, second = chance.choices(["the", "a"], k=2)
    verb = chance.choice(["sees", "hears", "bites"])
    text = f"{first}/DET/2/det {subject}/NOUN/3/nsubj {verb}/VERB/0/root "
    if chance.random() < 0.5:
        text += f"{second}/DET/5/det {other}/NOUN/3/obj"
    else:
        text += f"near/ADP/6/case {second}/DET/6/det {other}/NOUN/3/obl:loc"
    plain = tree(text + " ./PUNCT/3/punct")
    feats = [f"Kind={tag}|Toy=Yes" for tag in plain.upos]
    return replace(plain, lemmas=plain.forms, xpos=[tag[:2] for tag in plain.upos], feats=feats)


@pytest.fixture(scope="module")
def toy():
    chance = random.Random(0)
    return train([toy_sentence(chance) for _ in range(200)], "upos")


@pytest.mark.parametrize("lacking", [(), ("lemmas",), ("xpos",), ("lemmas", "xpos", "feats")])
def test_a_right_tree_is_trusted_whatever_columns_it_lacks(toy, lacking):
    predictions = toy.predict(
        [without(toy_sentence(random.Random(seed)), *lacking) for seed in (1, 2)], Query()
    )
    assert predictions.scores.min() > 0.9
    assert (predictions.tag == NONE).all()


@pytest.mark.parametrize(
    ("right", "wrong", "word", "revision"),
    [
        ("a/DET/5/det", "a/DET/2/det", 4, (5, "det")),
        ("3/obj", "3/nsubj", 5, (3, "obj")),
        ("3/obj", "3/never-seen", 5, (3, "obj")),
        (
            "a/DET/5/det cat/NOUN/3/obj",
            "near/ADP/6/case a/DET/6/det cat/NOUN/2/obj",
            6,
            (3, "obl:loc"),
        ),
    ],
)
def test_a_mistake_is_found_and_revised(toy, right, wrong, word, revision):
    predictions = toy.predict([tree(DOG.replace(right, wrong))], Query())
    assert predictions.scores.argmin() == word - 1
    assert predictions.scores.min() < 0.1
    assert (predictions.heads[word - 1, 0], toy.labels[predictions.labels[word - 1, 0]]) == revision


def test_a_subtype_is_not_judged(toy):
    plain, subtyped = (
        toy.predict([tree(DOG.replace("obj", label))], Query()) for label in ("obj", "obj:new")
    )
    assert same(plain, subtyped)


def test_an_unknown_tag_is_reported_with_the_likelier_one(toy):
    predictions = toy.predict([tree(DOG.replace("cat/NOUN", "cat/NN"))], Query())
    assert predictions.tag.tolist() == [NONE] * 4 + [toy.tags.index("NOUN"), NONE]
    assert predictions.tag_probability[4] >= 0.6


def test_columns_that_the_treebank_lacked_go_unread():
    full = [toy_sentence(random.Random(seed)) for seed in range(20)]
    bare = [without(sentence, "lemmas", "xpos", "feats") for sentence in full]
    model = train(bare, "upos", effort=0.1)
    assert same(model.predict(full, Query()), model.predict(bare, Query()))


def test_the_same_trees_give_the_same_model(example_trees):
    one, other = (train(example_trees, "upos", effort=0.1) for _ in range(2))
    assert one.description == other.description
    assert same(one.arrays.values(), other.arrays.values())


def test_a_model_scores_the_same_from_json_and_bytes(model, example_trees):
    arrays = {
        name: np.frombuffer(array.tobytes(), array.dtype).reshape(array.shape)
        for name, array in model.arrays.items()
    }
    stored = ContrastModel(json.loads(json.dumps(model.description)), arrays)
    assert same(stored.predict(example_trees, Query()), model.predict(example_trees, Query()))


def test_a_verdict_does_not_depend_on_the_other_sentences(model, example_trees):
    alone = [model.predict([sentence], Query("tree", 3)) for sentence in example_trees]
    expected = Predictions(*map(np.concatenate, zip(*alone, strict=True)))
    assert same(model.predict(example_trees, Query("tree", 3)), expected)


def test_threads_can_share_a_model(model, example_trees):
    with ThreadPoolExecutor(4) as pool:
        first, *others = pool.map(model.predict, [example_trees] * 8, [Query()] * 8)
    assert all(same(first, other) for other in others)


@seeded
@given(trees(), st.sampled_from(["tree", "any", "all"]))
def test_a_revision_is_new_and_of_the_kind_asked_for(model, sentence, revisions):
    predictions = model.predict([sentence], Query(revisions, 4))
    assert_sound(predictions, [sentence])
    for word, (old, deprel) in enumerate(zip(sentence.heads, sentence.deprels, strict=True), 1):
        offers = zip(predictions.heads[word - 1], predictions.labels[word - 1], strict=True)
        offered = [(h, model.labels[label].split(":")[0]) for h, label in offers if h != NONE]
        assert len({*offered, (old, deprel.split(":")[0])}) == len(offered) + 1
        for head, label in offered:
            assert 0 <= head <= len(sentence) and head != word
            assert (head == 0) == (label == "root")
            assert revisions == "all" or head or not old
            assert revisions != "tree" or word not in ancestors(sentence.heads, head)


def test_asking_for_no_revisions_changes_no_probability(model, example_trees):
    expected = model.predict(example_trees, Query()).scores
    for predictions in (
        model.predict(example_trees, Query("none")),
        model.predict(example_trees, Query("tree", 0)),
    ):
        assert np.array_equal(predictions.scores, expected)
        assert (predictions.heads == NONE).all()


@pytest.mark.parametrize(
    "heads",
    [[0], [0, 0, 0], range(1000), [0] + [1] * 999, [*range(2, 1001), 0], [0] * 1000],
    ids=["one word", "three roots", "chain", "star", "chain leftwards", "all roots"],
)
def test_a_tree_of_any_shape_can_be_learned_from_and_scored(model, heads):
    sentences = [with_heads(heads)]
    for each in (model, train(sentences, "upos", effort=0)):
        assert_sound(each.predict(sentences, Query("all", 2)), sentences)


def test_nothing_to_score_gives_no_verdicts(model):
    empty = replace(without(tree("a/X/0/root"), "forms"), forms=[], heads=[])
    assert (
        model.predict([], Query()).heads.shape
        == model.predict([empty], Query()).heads.shape
        == (0, 1)
    )


@pytest.mark.parametrize(
    "labels",
    [
        ["_"],
        [":", "", ":a", "a:", "a:b:c", "a-b"],
        ["主语", "ROOT", "a b", "\0"],
        [f"l{number}" for number in range(31)],
        [f"l{number}" for number in range(32)],
        [f"l{number % 7}:{number}" for number in range(300)],
    ],
    ids=["none", "colons", "odd characters", "31", "32", "300"],
)
def test_any_labels_and_tags_can_be_learned(labels):
    sentences = [replace(with_heads([0, 1]), deprels=[x, x], upos=[x, x]) for x in labels]
    model = train(sentences, "upos", effort=0)
    assert set(model.labels) == set(model.tags) == set(labels[:255])
    assert_sound(model.predict(sentences, Query("all", 3)), sentences)


def test_xpos_can_be_the_tags():
    model = train([replace(tree(DOG), xpos="DT NN VBZ DT NN .".split())], "xpos", effort=0)
    assert (model.pos, model.tags) == ("xpos", [".", "DT", "NN", "VBZ"])


def test_progress_rises_to_one_and_can_stop_the_training(example_trees):
    shares = []
    train(example_trees, "upos", shares.append, effort=0)
    assert shares == sorted(shares) and shares[0] > 0 and shares[-1] == 1

    def stop(_):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        train(example_trees, "upos", stop)


def test_bad_arguments_are_refused(model):
    with pytest.raises(ValueError, match="no sentences"):
        train([], "upos")
    with pytest.raises(ValueError, match="'some'"):
        model.predict([], Query("some"))
    with pytest.raises(ValueError, match="-1"):
        model.predict([], Query("tree", -1))
