"""Learning the weights: first the network's, then the linear model's."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from treeproof.compute.arrays import Bytes, Floats, Ints, aligned
from treeproof.compute.string_hashing import UNKNOWN, Inventory
from treeproof.methods.contrast.adam import Adam
from treeproof.methods.contrast.architecture import (
    LINEAR_TABLES,
    NETWORK_TABLES,
    VIEWS,
    Architecture,
)
from treeproof.methods.contrast.arcs import shortlist
from treeproof.methods.contrast.autograd import Tape, TrainingTape
from treeproof.methods.contrast.default_architecture import architecture_for, vocabulary_of
from treeproof.methods.contrast.linear import LinearLearner
from treeproof.methods.contrast.losses import prefer_classes, prefer_given_heads
from treeproof.methods.contrast.network import Network
from treeproof.methods.contrast.noise import Noise
from treeproof.methods.contrast.words import Words, encode
from treeproof.trees.tree import Tree

# The network reads about this many words, in no fewer and no more passes than these.
_READING = 2_800_000
_FEWEST_PASSES, _MOST_PASSES = 4, 20
# Large batches are faster, but a short training needs small ones to get this many steps.
_STEPS = 500
_SMALLEST_BATCH, _LARGEST_BATCH = 150, 400
_RATE = 0.009
_WARMUP_STEPS = 50
_DECAY_SHARE = 0.7  # The learning rate falls to 0 over this last share of the training.
_UNIT_DROPOUT, _FEATURE_DROPOUT = 0.05, 0.2
_NETWORK_RIVALS, _LEAST_CHANCE = 3, 0.001

_LINEAR_RIVALS = 4
_LINEAR_PASSES = 3
_LINEAR_BATCH = 1000
_LINEAR_COST = 1  # All of the linear model's training takes about as long as one network pass.


class Trainer:
    """Trains one model. All randomness comes from one seeded generator."""

    def __init__(
        self,
        sentences: Sequence[Tree],
        pos: str,
        like: Architecture | None = None,
        label_depth: str = "auto",
    ) -> None:
        self._random = np.random.default_rng(0)
        self._words = encode(sentences, pos, label_depth)
        self._noise = Noise(self._words, self._random)
        self._vocabulary = vocabulary_of(self._words)
        self.architecture = (
            replace(like, vocabulary=len(self._vocabulary))
            if like
            else architecture_for(sentences, pos, self._words, self._vocabulary, label_depth)
        )
        self._labels = Inventory(self.architecture.labels, "deprel")
        self._tags = Inventory(self.architecture.tags, "tag")
        self._features = self.architecture.features(NETWORK_TABLES)
        shapes = self.architecture.network_shapes()
        weights = {name: _initial(name, shape, self._random) for name, shape in shapes.items()}
        self._network = Network(self.architecture, self._vocabulary, weights)

    def run(self, progress: Callable[[float], None], effort: float) -> dict[str, NDArray[Any]]:
        """Return the model's arrays."""
        full = np.clip(_READING / len(self._words.heads), _FEWEST_PASSES, _MOST_PASSES)
        passes = max(1, round(full * effort))
        share = passes / (passes + _LINEAR_COST)
        for done in self._train_network(passes):
            progress(share * done)
        shapes = self.architecture.linear_shapes()
        learners = {name: LinearLearner(shape, self._random) for name, shape in shapes.items()}
        for done in self._train_linear(learners):
            progress(1 - (1 - share) * (1 - done))
        return {
            "vocabulary": self._vocabulary,
            "attested": self._attested(),
            **{name: tensor.value for name, tensor in self._network.weights.items()},
            **{name: learner.stored() for name, learner in learners.items()},
        }

    def _train_network(self, passes: int) -> Iterator[float]:
        tape, adam = TrainingTape(self._random, _UNIT_DROPOUT), Adam(self._network.weights)
        read, total = 0, passes * len(self._words.heads)
        size = min(max(total // _STEPS, _SMALLEST_BATCH), _LARGEST_BATCH)
        for _ in range(passes):
            for batch in self._shuffled(size):
                self._add_gradients(tape, batch)
                warmth = min((adam.steps + 1) / _WARMUP_STEPS, (1 - read / total) / _DECAY_SHARE, 1)
                adam.step(_RATE * warmth)
                read += len(batch.heads)
                yield read / total

    def _add_gradients(self, tape: TrainingTape, words: Words) -> None:
        network, noise, architecture = self._network, self._noise, self.architecture
        states = network.read(tape, noise.masked(noise.without_columns(noise.mistagged(words))))
        tags = self._tags.find(words.column("tag")[words.rows])
        every_word = np.arange(len(tags), dtype=np.int32)
        prefer_classes(network.tag(tape, words, states), every_word, tags, len(architecture.tags))
        arcs = shortlist(network.point(tape, words, states), _NETWORK_RIVALS, _LEAST_CHANCE)
        # This uses the true tags. With wrong ones here too, the members trust tags too little.
        slots, _ = self._features.of(words, arcs)
        for own in slots.values():
            own[self._random.random(own.shape, np.float32) < _FEATURE_DROPOUT] = UNKNOWN
        labels = self._given_labels(words)
        for view in VIEWS:
            scores = network.classify(tape, view, states, arcs, slots)
            prefer_given_heads(scores, arcs)
            prefer_classes(scores, arcs.given, labels, len(architecture.labels))
        tape.backward()

    def _train_linear(self, learners: dict[str, LinearLearner]) -> Iterator[float]:
        """Train the linear model to tell the right head from the others on the shortlist."""
        network, tape = self._network, Tape()
        batches, read = [], 0
        for words in self._shuffled(_LINEAR_BATCH):
            arcs = network.point(tape, words, network.read(tape, words))
            batches.append((words, shortlist(arcs, _LINEAR_RIVALS, 0)))
            read += len(words.heads)
            yield read / len(self._words.heads) / (_LINEAR_PASSES + 1)
        features = self.architecture.features(LINEAR_TABLES)
        for _ in range(_LINEAR_PASSES):
            for index in self._random.permutation(len(batches)):
                words, arcs = batches[index]
                slots, _ = features.of(self._noise.without_columns(words), arcs)
                learners["linear.heads"].learn_heads(slots["linear.heads"], arcs.starts)
                learners["linear.labels"].learn_classes(
                    slots["linear.labels"][:, arcs.given],
                    self._given_labels(words),
                    len(self.architecture.labels),
                )
                read += len(words.heads)
                yield read / len(self._words.heads) / (_LINEAR_PASSES + 1)

    def _given_labels(self, words: Words) -> Ints:
        return self._labels.find(words.column("deprel")[words.rows])

    def _shuffled(self, size: int) -> Iterator[Words]:
        order = self._random.permutation(len(self._words.lengths))
        return self._words.batches(size, order.astype(np.int32))

    def _attested(self) -> Bytes:
        """Mark the labels that were seen under a word (row 0) and under the root (row 1)."""
        words, labels = self._words, self._given_labels(self._words)
        at_root = (words.heads == words.roots)[words.rows].astype(np.intp)
        attested = np.zeros((2, len(self.architecture.labels)), np.int8)
        attested[at_root[labels >= 0], labels[labels >= 0]] = 1
        return attested


def _initial(name: str, shape: tuple[int, ...], random: np.random.Generator) -> Floats:
    if name.endswith(("bias", "features")):
        return aligned(np.zeros(shape, np.float32))
    if name == "embeddings":
        spread = 0.1
    elif name.startswith(("pointer.wants", "pointer.distances")):
        spread = 0.1 / shape[0] ** 0.5  # Every head starts out about as likely as any other.
    elif name.startswith("lstm") and name.endswith("weights"):
        spread = 2 / shape[0] ** 0.5  # A sigmoid has half the slope of the usual tanh.
    else:
        spread = 1 / shape[0] ** 0.5
    return aligned(random.standard_normal(shape, np.float32) * np.float32(spread))
