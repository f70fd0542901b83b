"""The recipe: how a treebank becomes a design and its arrays."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from treeproof.formats.sentence import Tree
from treeproof.scoring.contrast.adam import Adam
from treeproof.scoring.contrast.arcs import shortlist
from treeproof.scoring.contrast.arrays import Bytes, Floats, Ints, Keys, aligned
from treeproof.scoring.contrast.design import (
    LINEAR_TABLES,
    MOST_CLASSES,
    NETWORK_TABLES,
    VIEWS,
    Design,
)
from treeproof.scoring.contrast.hashing import ABSENT, UNKNOWN, Inventory
from treeproof.scoring.contrast.linear import Learner
from treeproof.scoring.contrast.losses import prefer_classes, prefer_given_heads
from treeproof.scoring.contrast.matmul import padded
from treeproof.scoring.contrast.network import Network
from treeproof.scoring.contrast.noise import Noise
from treeproof.scoring.contrast.tape import Tape, TrainingTape
from treeproof.scoring.contrast.templates import TEMPLATES
from treeproof.scoring.contrast.words import (
    COLUMN,
    SINGLE_FEATS,
    SPELLING,
    Words,
    base_label,
    encode,
)

INPUTS = ("lemma", *SPELLING, "tag", "xpos", *SINGLE_FEATS)
WIDTHS = {"embedding": 96, "state": 96, "pointer": 64, "judge": 96}
LAYERS = 2
MOST_EMBEDDINGS = 60_000  # With the tables at their largest, this keeps a model under 64 MB.

# The network reads about this many words, in no fewer and no more passes than these.
READING = 2_600_000
FEWEST_PASSES, MOST_PASSES = 4, 20
BATCH = 400
RATE = 0.006
TRUE = True
WARMUP_STEPS = 50
COOLING = 0.7  # The rate falls to nothing over this last share of the training.

UNIT_DROPOUT = 0.15
FEATURE_DROPOUT = 0.2

NETWORK_RIVALS, LEAST_CHANCE = 3, 0.001
LINEAR_RIVALS = 4
LINEAR_PASSES = 3
LINEAR_BATCH = 1000
NETWORK_SHARE = 0.9  # Of the time, for reporting progress.


class Trainer:
    """Trains one model. All chance comes from one seeded generator."""

    def __init__(self, sentences: Sequence[Tree], pos: str) -> None:
        self._random = np.random.default_rng(0)
        self._words = encode(sentences, pos)
        self._noise = Noise(self._words, self._random)
        self._vocabulary = _vocabulary(self._words)
        self.design = _design(sentences, pos, len(self._vocabulary))
        self._labels = Inventory(self.design.labels, "deprel")
        self._tags = Inventory(self.design.tags, "tag")
        self._features = self.design.features(NETWORK_TABLES)
        shapes = self.design.network_shapes()
        weights = {name: _initial(name, shape, self._random) for name, shape in shapes.items()}
        self._network = Network(self.design, self._vocabulary, weights)

    def run(self, progress: Callable[[float], None], effort: float) -> dict[str, NDArray[Any]]:
        """Return the model's arrays."""
        passes = np.clip(READING / len(self._words.heads), FEWEST_PASSES, MOST_PASSES)
        for done in self._train_network(max(1, round(passes * effort))):
            progress(NETWORK_SHARE * done)
        shapes = self.design.linear_shapes()
        learners = {name: Learner(shape, self._random) for name, shape in shapes.items()}
        for done in self._train_linear(learners):
            progress(NETWORK_SHARE + (1 - NETWORK_SHARE) * done)
        return {
            "vocabulary": self._vocabulary,
            "attested": self._attested(),
            **{name: tensor.value for name, tensor in self._network.weights.items()},
            **{name: learner.stored() for name, learner in learners.items()},
        }

    def _train_network(self, passes: int) -> Iterator[float]:
        tape, adam = TrainingTape(self._random, UNIT_DROPOUT), Adam(self._network.weights)
        read, total = 0, passes * len(self._words.heads)
        for _ in range(passes):
            for batch in self._shuffled(BATCH):
                self._add_gradients(tape, batch)
                warmth = min((adam.steps + 1) / WARMUP_STEPS, (1 - read / total) / COOLING, 1)
                adam.step(RATE * warmth)
                read += len(batch.heads)
                yield read / total

    def _add_gradients(self, tape: TrainingTape, batch: Words) -> None:
        network, noise, design = self._network, self._noise, self.design
        words = noise.without_columns(noise.mistagged(batch))
        states = network.read(tape, noise.blurred(words))
        tags = self._tags.find(batch.column("tag")[batch.rows])
        every_word = np.arange(len(tags), dtype=np.int32)
        prefer_classes(network.tag(tape, words, states), every_word, tags, len(design.tags))
        arcs = shortlist(network.point(tape, words, states), NETWORK_RIVALS, LEAST_CHANCE)
        slots, _ = self._features.of(batch if TRUE else words, arcs)
        for own in slots.values():
            own[self._random.random(own.shape, np.float32) < FEATURE_DROPOUT] = UNKNOWN
        labels = self._given_labels(words)
        for view in VIEWS:
            scores = network.judge(tape, view, states, arcs, slots)
            prefer_given_heads(scores, arcs)
            prefer_classes(scores, arcs.given, labels, len(design.labels))
        tape.backward()

    def _train_linear(self, learners: dict[str, Learner]) -> Iterator[float]:
        """Teach the linear model to tell the right head from those that tempt the network."""
        network, tape = self._network, Tape()
        batches, read = [], 0
        for words in self._shuffled(LINEAR_BATCH):
            arcs = network.point(tape, words, network.read(tape, words))
            batches.append((words, shortlist(arcs, LINEAR_RIVALS, 0)))
            read += len(words.heads)
            yield read / len(self._words.heads) / (LINEAR_PASSES + 1)
        features = self.design.features(LINEAR_TABLES)
        for _ in range(LINEAR_PASSES):
            for index in self._random.permutation(len(batches)):
                words, arcs = batches[index]
                slots, _ = features.of(self._noise.without_columns(words), arcs)
                learners["linear.heads"].learn_heads(slots["linear.heads"], arcs.starts)
                learners["linear.labels"].learn_classes(
                    slots["linear.labels"][:, arcs.given],
                    self._given_labels(words),
                    len(self.design.labels),
                )
                read += len(words.heads)
                yield read / len(self._words.heads) / (LINEAR_PASSES + 1)

    def _given_labels(self, words: Words) -> Ints:
        return self._labels.find(words.column("deprel")[words.rows])

    def _shuffled(self, size: int) -> Iterator[Words]:
        order = self._random.permutation(len(self._words.lengths))
        return self._words.batches(size, order.astype(np.int32))

    def _attested(self) -> Bytes:
        """Mark the labels that were seen under a word (row 0) and under the root (row 1)."""
        words, labels = self._words, self._given_labels(self._words)
        at_root = (words.heads == words.roots)[words.rows].astype(np.intp)
        attested = np.zeros((2, len(self.design.labels)), np.int8)
        attested[at_root[labels >= 0], labels[labels >= 0]] = 1
        return attested


def _vocabulary(words: Words) -> Keys:
    """Return, in order, the keys that occur twice or more."""
    keys = words.keys[[COLUMN[attribute] for attribute in INPUTS]]
    keys, counts = np.unique(keys[keys != ABSENT], return_counts=True)
    size = np.clip((counts > 1).sum(), 1, MOST_EMBEDDINGS)
    commonest = np.sort(np.argsort(-counts, kind="stable")[:size])
    return keys[commonest]


def _design(sentences: Sequence[Tree], pos: str, vocabulary: int) -> Design:
    labels = _commonest(label for each in sentences for label in each.deprels)
    tags = _commonest(tag for each in sentences for tag in each.tags(pos))
    predicate = _commonest(each.tags(pos)[each.heads.index(0)] for each in sentences)[0]
    words = sum(map(len, sentences))

    def slots(per_word: int, most: int) -> int:
        return 1 << (min(per_word * words, most).bit_length() - 1)

    by_kind = {
        "features": slots(2, 2**13),
        "heads": slots(128, 2**21),
        "labels": slots(8, 2**23 // padded(len(labels) + 1)),
    }
    return Design(
        pos=pos,
        labels=sorted(labels, key=lambda label: (base_label(label), label)),
        tags=sorted(tags),
        predicate=predicate,
        inputs=list(INPUTS),
        vocabulary=vocabulary,
        layers=LAYERS,
        widths=dict(WIDTHS),
        templates={table: list(templates) for table, templates in TEMPLATES.items()},
        slots={table: by_kind[table.rpartition(".")[2]] for table in TEMPLATES},
        reach=100,
        rivals=4,
        least_chance=0.002,
        shares={"blind": 0.38, "context": 0.31, "linear": 0.31},
        sharpness=0.7,
        sure_tag=0.6,
    )


def _commonest(names: Iterable[str]) -> list[str]:
    return [name for name, _ in Counter(names).most_common(MOST_CLASSES)]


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
