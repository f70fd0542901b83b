"""Backpropagation through the whole network, against finite differences."""

import numpy as np
import pytest

from tests.treeproof.methods.contrast.samples import floats, with_heads
from treeproof.compute.string_hashing import UNKNOWN
from treeproof.methods.contrast.architecture import NETWORK_TABLES, VIEWS, Architecture
from treeproof.methods.contrast.arcs import shortlist
from treeproof.methods.contrast.autograd import Tape, TrainingTape
from treeproof.methods.contrast.losses import prefer_classes, prefer_given_heads
from treeproof.methods.contrast.model import train
from treeproof.methods.contrast.network import HEAD, Network
from treeproof.methods.contrast.words import encode

SENTENCES = [with_heads([2, 3, 0, 3, 3]), with_heads([0]), with_heads([3, 0, 2])]
CLASSES = np.array([0, 1, 2, UNKNOWN, 1, 0, 2, 2, 1], np.int32)


def surprise(scores, right):
    return 0 if right == UNKNOWN else np.logaddexp.reduce(scores, dtype=float) - scores[right]


def test_every_weight_gets_the_slope_of_the_loss():
    model = train(SENTENCES, "upos", effort=0)
    architecture, words = Architecture.from_json(model.description), encode(SENTENCES, "upos")
    random = np.random.default_rng(0)
    weights = {
        name: floats(random, *shape) / 8 for name, shape in architecture.network_shapes().items()
    }
    for name in ("pointer.word", "pointer.head", "blind.word", "context.word"):
        # Each rectifier is kept well on or well off: at its kink, a difference says nothing.
        weights[f"{name}.weights"] /= 4
        weights[f"{name}.bias"][:] = random.choice([-1, 1], weights[f"{name}.bias"].shape)
        weights[f"{name}.bias"] *= 1 if name.startswith("pointer") else 4
    network, features = (
        Network(architecture, model.arrays["vocabulary"], weights),
        architecture.features(NETWORK_TABLES),
    )
    arcs = shortlist(network.point(Tape(), words, network.read(Tape(), words)), 2, 0)
    slots, _ = features.of(words, arcs)

    def run(tape):
        states = network.read(tape, words)
        members = [network.classify(tape, view, states, arcs, slots) for view in VIEWS]
        return network.point(tape, words, states), network.tag(tape, words, states), members

    def loss():
        pointed, tags, members = run(Tape())
        total = -np.log(pointed.chances[pointed.given], dtype=float).sum()
        for word, right in enumerate(CLASSES):
            start, stop = arcs.starts[word : word + 2]
            total += surprise(tags.value[word, :3], right)
            for scores in members:
                total += surprise(scores.value[start:stop, HEAD], 0)
                total += surprise(scores.value[start, :3], right)
        return total

    tape = TrainingTape(random, dropout=0)
    _, tags, members = run(tape)
    prefer_classes(tags, np.arange(len(CLASSES), dtype=np.int32), CLASSES, 3)
    for scores in members:
        prefer_given_heads(scores, arcs)
        prefer_classes(scores, arcs.given, CLASSES, 3)
    tape.backward()

    for name, tensor in network.weights.items():
        # Along the gradient a wrong size shows, and along a random line a missing part.
        size = np.linalg.norm(tensor.gradient)
        assert size > 0, name
        for line in (tensor.gradient / size, floats(random, *tensor.value.shape)):
            step, start = line / np.linalg.norm(line) / 100, tensor.value.copy()
            tensor.value[:] = start + step
            above = loss()
            tensor.value[:] = start - step
            below = loss()
            tensor.value[:] = start
            expected = (tensor.gradient * step).sum()
            assert (above - below) / 2 == pytest.approx(expected, rel=0.01, abs=5e-5), name
