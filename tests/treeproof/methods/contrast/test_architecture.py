"""Stored models: damaged ones are refused, and old ones keep their scores."""

import zlib
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.treeproof.methods.contrast.samples import seeded, tree
from treeproof.compute.string_hashing import key_of
from treeproof.methods.contrast.architecture import Architecture
from treeproof.methods.contrast.model import ContrastModel
from treeproof.methods.method import Query

SENTENCE = replace(
    tree(
        "In/ADP/2/case Łódź-2/NOUN/5/obl:in ,/PUNCT/5/punct workers/NOUN/5/nsubj "
        "weave/VERB/0/root cloth/NOUN/5/obj"
    ),
    lemmas=["in", "Łódź", ",", "worker", "weave", "cloth"],
    xpos=["IN", "NNP", ",", "NNS", "VBP", "NN"],
    feats=["_", "_", "_", "Number=Plur", "Mood=Ind|Tense=Pres", "Number=Sing"],
)

_ROLES = """word previous next head head_previous head_next grandparent marker head_marker first
last inner outer edge before after""".split()
_ATTRIBUTES = """form stem prefix suffix1 suffix2 suffix3 suffix4 shape punct tag lemma xpos feats
feat1 feat2 feat8 deprel label""".split()
_MEASURES = """side distance puncts twins rivals predicates children siblings size gap crossings
cycle""".split()
_TEMPLATES = [f"{r}.form" for r in _ROLES] + [f"head.{a} side" for a in _ATTRIBUTES] + _MEASURES
_TABLES = ["blind.features", "context.features", "linear.heads", "linear.labels"]
FORMAT_1 = {
    "format": 1,
    "pos": "upos",
    "labels": ["case", "nsubj", "obj", "obl", "obl:in", "punct", "root"],
    "tags": ["ADP", "NOUN", "PUNCT", "VERB"],
    "predicate": "VERB",
    "columns": ["lemma", "xpos", "feats"],
    "inputs": ["form", "tag"],
    "vocabulary": 3,
    "layers": [32, 32],
    "widths": {"embedding": 32, "pointer": 32, "judge": 32},
    "templates": dict.fromkeys(_TABLES, _TEMPLATES),
    "slots": dict.fromkeys(_TABLES, 64),
    "reach": 3,
    "rivals": 2,
    "least_chance": 0.01,
    "shares": {"blind": 0.5, "context": 0.3, "linear": 0.2},
    "sharpness": 0.8,
    "sure_tag": 0.3,
}


def format_1_arrays():
    """Arbitrary weights, from a formula that no library's next release can change."""

    def pattern(name, shape):
        numbers = [zlib.crc32(f"{name}{n**3}".encode()) % 31 - 15 for n in range(np.prod(shape))]
        return np.array(numbers, np.int8).reshape(shape)

    architecture = Architecture.from_json(FORMAT_1)
    keys = [key_of("in", "form"), key_of("NOUN", "tag"), key_of("VERB", "tag")]
    return {
        "vocabulary": np.array(sorted(keys), np.uint32),
        "attested": np.array([[1] * 6 + [0], [0] * 6 + [1]], np.int8),
        **{
            n: pattern(n, shape) / np.float32(48)
            for n, shape in architecture.network_shapes().items()
        },
        **{n: pattern(n, shape) for n, shape in architecture.linear_shapes().items()},
    }


ARRAYS = format_1_arrays()


def test_a_format_1_model_keeps_the_scores_that_it_had_when_that_format_was_fixed():
    """These are recorded values. If they change, so do the scores of every stored model."""
    predictions = ContrastModel(FORMAT_1, ARRAYS).predict([SENTENCE], Query())
    assert predictions.scores.tolist() == pytest.approx(
        [0.02234, 0.0227, 0.03986, 0.07371, 0.04688, 0.04284], abs=2e-5
    )
    assert predictions.revision_scores[:, 0].tolist() == pytest.approx(
        [0.13154, 0.09946, 0.11237, 0.09865, 0.0, 0.08636], abs=2e-5
    )
    assert predictions.heads[:, 0].tolist() == [3, 3, 6, 6, -1, 4]
    assert predictions.labels[:, 0].tolist() == [2, 5, 2, 2, -1, 2]
    assert predictions.tag_probability.tolist() == pytest.approx(
        [0.0, 0.30369, 0.30335, 0.30364, 0.30598, 0.30945], abs=2e-5
    )


@pytest.mark.parametrize(
    "change",
    [
        {"reach": 1},
        {"rivals": 1},
        {"least_chance": 0.3},
        {"shares": {"blind": 0.2, "context": 0.3, "linear": 0.5}},
        {"sharpness": 0.5},
        {"sure_tag": 1},
        {"columns": []},
        {"predicate": "NOUN"},
    ],
    ids=lambda change: next(iter(change)),
)
def test_scoring_follows_the_description_and_not_the_current_recipe(change):
    before, after = (
        ContrastModel(each, ARRAYS).predict([SENTENCE], Query())
        for each in (FORMAT_1, FORMAT_1 | change)
    )
    assert not all(map(np.array_equal, before, after))


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("format", 2),
        ("pos", "lemma"),
        ("labels", []),
        ("labels", ["a", "a"]),
        ("tags", [1]),
        ("columns", ["misc"]),
        ("inputs", ["colour"]),
        ("vocabulary", True),
        ("layers", [32] * 100),
        ("layers", [33]),
        ("widths", FORMAT_1["widths"] | {"judge": 33}),
        ("templates", FORMAT_1["templates"] | {"linear.heads": ["uncle.form"]}),
        ("templates", FORMAT_1["templates"] | {"linear.heads": [""]}),
        ("slots", dict.fromkeys(_TABLES, 48)),
        ("reach", -1),
        ("rivals", 0),
        ("least_chance", float("nan")),
        ("shares", {"blind": 1, "context": 1, "linear": 1}),
        ("sharpness", "0.7"),
        *((field, None) for field in FORMAT_1),
    ],
)
def test_a_damaged_description_is_refused_by_name(field, value):
    with pytest.raises(ValueError, match=field):
        ContrastModel(FORMAT_1 | {field: value}, ARRAYS)


json_values = st.recursive(
    st.none() | st.booleans() | st.integers(-1, 2000) | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner) | st.dictionaries(st.text(max_size=5), inner),
    max_leaves=8,
)


@seeded
@given(json_values)
def test_any_value_in_a_description_is_refused_or_harmless(value):
    for description in (value, *(FORMAT_1 | {field: value} for field in FORMAT_1)):
        with suppress(ValueError):
            assert np.isfinite(
                ContrastModel(description, ARRAYS).predict([SENTENCE], Query()).scores
            ).all()


@pytest.mark.parametrize(
    "damage",
    [
        lambda array: array[:-1],
        lambda array: array.astype(np.float64),
        lambda array: array.repeat(2, axis=-1)[..., ::2],
        lambda array: array.tolist(),
    ],
    ids=["short", "another type", "strided", "a list"],
)
def test_a_damaged_array_is_refused_by_name(damage):
    for name, array in ARRAYS.items():
        with pytest.raises(ValueError, match=name):
            ContrastModel(FORMAT_1, ARRAYS | {name: damage(array)})


@pytest.mark.parametrize("weight", [np.nan, np.inf, -1e30])
def test_a_wild_weight_is_refused(weight):
    embeddings = ARRAYS["embeddings"].copy()
    embeddings[1, 1] = weight
    with pytest.raises(ValueError, match="out of range"):
        ContrastModel(FORMAT_1, ARRAYS | {"embeddings": embeddings})


def test_the_heaviest_weights_allowed_still_give_probabilities():
    heavy = {n: np.sign(a) * 1000 if a.dtype == np.float32 else a for n, a in ARRAYS.items()}
    probability = ContrastModel(FORMAT_1, heavy).predict([SENTENCE], Query()).scores
    assert ((probability >= 0) & (probability <= 1)).all()


def test_a_missing_array_a_stray_one_and_a_shuffled_vocabulary_are_refused():
    with pytest.raises(ValueError, match="attested"):
        ContrastModel(
            FORMAT_1, {name: array for name, array in ARRAYS.items() if name != "attested"}
        )
    with pytest.raises(ValueError, match="stray"):
        ContrastModel(FORMAT_1, ARRAYS | {"stray": np.zeros(1)})
    with pytest.raises(ValueError, match="not in order"):
        ContrastModel(FORMAT_1, ARRAYS | {"vocabulary": ARRAYS["vocabulary"][::-1].copy()})
