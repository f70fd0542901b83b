"""The recipe: how a treebank becomes a design and its arrays."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from treeproof.formats.sentence import Tree
from treeproof.scoring.contrast.adam import Adam
from treeproof.scoring.contrast.arcs import Arcs, shortlist
from treeproof.scoring.contrast.arrays import Bytes, Floats, Ints, Keys, aligned
from treeproof.scoring.contrast.design import MOST_CLASSES, VIEWS, Design
from treeproof.scoring.contrast.features import Atoms
from treeproof.scoring.contrast.hashing import UNKNOWN, Inventory
from treeproof.scoring.contrast.linear import Learner
from treeproof.scoring.contrast.loops import ONE, softmax, vectorized
from treeproof.scoring.contrast.matmul import padded
from treeproof.scoring.contrast.network import HEAD, Network
from treeproof.scoring.contrast.tape import Tape, Tensor, TrainingTape
from treeproof.scoring.contrast.templates import TEMPLATES
from treeproof.scoring.contrast.words import (
    ABSENT,
    COLUMN,
    OPTIONAL,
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
RATE = 0.004
WARMUP_STEPS = 50
COOLING = 0.7  # The rate falls to nothing over this last share of the training.

UNIT_DROPOUT = 0.15
SPELLING_DROPOUT = 0.1
TAG_DROPOUT = 0.03
FEATURE_DROPOUT = 0.2
# Parsers often leave LEMMA, XPOS and FEATS empty. So do these shares of the sentences.
ALL_COLUMNS_DROPOUT, ONE_COLUMN_DROPOUT = 0.4, 0.125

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
        self._vocabulary, self._counts = _vocabulary(self._words)
        self.design = _design(sentences, pos, len(self._vocabulary))
        self._labels = Inventory(self.design.labels, "deprel")
        self._predicate = self.design.predicate_key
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
                self._add_gradients(tape, self._without_columns(batch))
                warmth = min((adam.steps + 1) / WARMUP_STEPS, (1 - read / total) / COOLING, 1)
                adam.step(RATE * warmth)
                read += len(batch.heads)
                yield read / total

    def _add_gradients(self, tape: TrainingTape, words: Words) -> None:
        network = self._network
        states = network.read(tape, words, self._blurred(network.inputs(words)))
        arcs = shortlist(network.point(tape, words, states), NETWORK_RIVALS, LEAST_CHANCE)
        atoms = Atoms.of_arcs(words, arcs, self._predicate)
        labels = self._labels.find(words.column("deprel")[words.rows()])
        for view in VIEWS:
            features = network.features(view, atoms)
            features[self._random.random(features.shape, np.float32) < FEATURE_DROPOUT] = UNKNOWN
            scores = network.judge(tape, view, states, arcs, features)
            set_gradient(scores, arcs, labels, len(self.design.labels))
        tape.backward()

    def _train_linear(self, learners: dict[str, Learner]) -> Iterator[float]:
        """Teach the linear models to tell the right head from those that tempt the network."""
        network, tape, design = self._network, Tape(), self.design
        batches = []
        for words in self._shuffled(LINEAR_BATCH):
            arcs = network.point(tape, words, network.read(tape, words, network.inputs(words)))
            batches.append((words, shortlist(arcs, LINEAR_RIVALS, 0)))
        templates = {name: design.hasher(name) for name in learners}
        tags = Inventory(design.tags, "tag")
        order = np.concatenate(
            [self._random.permutation(len(batches)) for _ in range(LINEAR_PASSES)]
        )
        for done, index in enumerate(order, 1):
            words, arcs = self._without_columns(batches[index][0]), batches[index][1]
            atoms, rows = Atoms.of_arcs(words, arcs, self._predicate), words.rows()
            labels = self._labels.find(words.column("deprel")[rows])
            for view in VIEWS:
                slots = templates[f"{view}.heads"].slots(atoms)
                learners[f"{view}.heads"].learn_heads(slots, arcs.starts)
                slots = templates[f"{view}.labels"].slots(atoms)[:, arcs.given]
                learners[f"{view}.labels"].learn_classes(slots, labels, len(design.labels))
            slots, right = templates["tags"].slots(Atoms(words, rows)), words.column("tag")[rows]
            learners["tags"].learn_classes(slots, tags.find(right), len(design.tags))
            yield done / len(order)

    def _shuffled(self, size: int) -> Iterator[Words]:
        order = self._random.permutation(len(self._words.starts) - 1)
        return self._words.batches(size, order.astype(np.int32))

    def _without_columns(self, words: Words) -> Words:
        lengths = np.diff(words.starts)
        words = words._replace(keys=words.keys.copy())
        bare = self._random.random(len(lengths)) < ALL_COLUMNS_DROPOUT
        for attributes in OPTIONAL:
            lacking = bare | (self._random.random(len(lengths)) < ONE_COLUMN_DROPOUT)
            for attribute in attributes:
                words.column(attribute)[lacking.repeat(lengths)] = ABSENT
        return words

    def _blurred(self, inputs: Ints) -> Ints:
        """Hide some words and tags. Rare words go most often, to stand in for unknown ones."""
        lemma, form, shape, tag = map(INPUTS.index, ("lemma", "form", "shape", "tag"))
        draws, tag_draws = self._random.random((2, inputs.shape[1]))
        rarity = 1 / (1 + self._counts[inputs[form]])
        inputs[lemma : form + 1, draws < SPELLING_DROPOUT + rarity] = UNKNOWN
        inputs[lemma:shape, draws < SPELLING_DROPOUT] = UNKNOWN
        inputs[tag, tag_draws < TAG_DROPOUT] = UNKNOWN
        return inputs

    def _attested(self) -> Bytes:
        """Mark the labels that were seen under a word (row 0) and under the root (row 1)."""
        words, rows = self._words, self._words.rows()
        labels = self._labels.find(words.column("deprel")[rows])
        at_root = (words.heads == words.roots())[rows].astype(np.intp)
        attested = np.zeros((2, len(self.design.labels)), np.int8)
        attested[at_root[labels >= 0], labels[labels >= 0]] = 1
        return attested


def set_gradient(scores: Tensor, arcs: Arcs, labels: Ints, count: int) -> None:
    """Set the gradient of -log P(given head) - log P(given label | given head)."""
    heads = scores.value[:, HEAD].copy()
    _cross_entropy(heads, arcs.starts, np.zeros_like(labels))
    scores.gradient[:, HEAD] = heads
    known = labels != UNKNOWN
    given = scores.value[arcs.given[known], :count].copy()
    _cross_entropy(given.ravel(), count * np.arange(len(given) + 1, dtype=np.int32), labels[known])
    scores.gradient[arcs.given[known], :count] = given


@vectorized
def _cross_entropy(scores: Floats, starts: Ints, answers: Ints) -> None:
    """Replace each run of scores by the gradient of its answer's negative log-likelihood."""
    for run in range(len(answers)):
        softmax(scores[starts[run] : starts[run + 1]], ONE)
        scores[starts[run] + answers[run]] -= ONE


def _vocabulary(words: Words) -> tuple[Keys, NDArray[np.intp]]:
    """Return, in order, the keys that occur twice or more, and how often each does."""
    keys = words.keys[[COLUMN[attribute] for attribute in INPUTS]]
    keys, counts = np.unique(keys[keys != ABSENT], return_counts=True)
    size = np.clip((counts > 1).sum(), 1, MOST_EMBEDDINGS)
    commonest = np.sort(np.argsort(-counts, kind="stable")[:size])
    return keys[commonest], counts[commonest]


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
        "tags": slots(8, 2**22 // padded(len(tags))),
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
