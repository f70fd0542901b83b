"""A trained model: what `train` gives, what is stored, and what scores sentences."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from treeproof.compute.arrays import Bytes, Floats, Ints, aligned
from treeproof.compute.kernel import frozen
from treeproof.compute.string_hashing import ABSENT, Inventory, Strings
from treeproof.methods.contrast.architecture import MEMBERS, TABLES, VIEWS, Architecture
from treeproof.methods.contrast.arcs import Arcs, shortlist
from treeproof.methods.contrast.autograd import Tape, Tensor
from treeproof.methods.contrast.draft import Attaching, as_candidates, shortlist_for
from treeproof.methods.contrast.ensemble import (
    Candidates,
    MemberScores,
    decide,
    defer_to_blind,
    normalise,
    suspect_tags,
)
from treeproof.methods.contrast.linear import class_scores, head_scores
from treeproof.methods.contrast.network import HEAD, Network
from treeproof.methods.contrast.training import Trainer
from treeproof.methods.contrast.words import OPTIONAL, Words, columns_of, encode
from treeproof.methods.method import Query
from treeproof.methods.parsing import CandidateArcs
from treeproof.methods.predictions import Predictions
from treeproof.trees.tree import Tree, base_label

_BATCH = 1400  # Words at a time: enough to hide numpy's overhead, and few enough for the cache.
_TAPE = Tape()
_BLIND_ALONE = np.array([member == "blind" for member in MEMBERS], np.float32)


class Reading(NamedTuple):
    """What the network makes of some sentences before it looks at their trees."""

    words: Words
    states: Tensor
    # Every head within reach, with the pointer's probability.
    arcs: Arcs


class ContrastModel:
    """A model is immutable, so threads may share it."""

    def __init__(self, description: Mapping[str, Any], arrays: Mapping[str, NDArray[Any]]) -> None:
        """Raise ValueError unless the arrays fit the description. Large arrays are not copied."""
        self.architecture = architecture = Architecture.from_json(description)
        architecture.check(arrays)
        self.description = architecture.to_json()
        self.arrays = {name: frozen(array) for name, array in arrays.items()}
        self.labels, self.tags, self.pos = architecture.labels, architecture.tags, architecture.pos
        self.label_depth = architecture.label_depth

        weights = {name: self.arrays[name] for name in architecture.network_shapes()}
        for name in weights:  # The matrices are small, and their every row is read for every word.
            if name.endswith(("weights", "recurrent")):
                weights[name] = aligned(weights[name])
        self._network = Network(architecture, self.arrays["vocabulary"], weights)
        self._features = architecture.features(TABLES)
        # Values that training never saw would only pick up other features' weights.
        lacking = OPTIONAL.keys() - architecture.columns
        self._unread = columns_of(*(name for column in lacking for name in OPTIONAL[column]))
        bases = [base_label(label, self.label_depth) for label in self.labels]
        self._base_labels, self._tags = Inventory(bases, "label"), Inventory(self.tags, "tag")
        self.attaching = Attaching(self.labels, self.label_depth)
        self._bases = self._base_labels.find(Strings.of(bases).keys("label"))

    def predict(self, sentences: Sequence[Tree], query: Query) -> Predictions:
        """Score every word. Its results depend on its own sentence alone, to the last bit.

        An analysis is a head and a base label. Its probability is the sum over the
        label's subtypes, and a revision is named by the likeliest of them.
        """
        query.check()
        words_in_all = sum(map(len, sentences))
        predictions = Predictions.blank(words_in_all, query.alternatives, len(MEMBERS))
        revisions = query.revisions if query.alternatives else "none"
        architecture, done = self.architecture, 0
        for batch in batches(sentences):
            reading = self.read(batch)
            out = predictions.part(done, done + len(reading.words.rows))
            arcs = shortlist(reading.arcs, architecture.rivals, architecture.least_chance)
            members, candidates, _ = self.classify(reading, arcs)
            decide(architecture, arcs, members, candidates, revisions, out)
            suspect_tags(architecture, self.tag(reading), self.given_tags(reading.words), out)
            done += len(out.scores)
        return predictions

    @property
    def attested(self) -> Bytes:
        return self.arrays["attested"]

    def draft(self, trees: Sequence[Tree]) -> "_Draft":
        return _Draft(self, self.read(trees))

    # These are the steps of `predict`. The encoder method takes them too, on its own shortlist.

    def read(self, sentences: Sequence[Tree]) -> Reading:
        words = encode(sentences, self.pos, self.label_depth)
        words.keys[self._unread] = ABSENT
        states = self._network.read(_TAPE, words)
        return Reading(words, states, self._network.point(_TAPE, words, states))

    def classify(
        self, reading: Reading, arcs: Arcs
    ) -> tuple[MemberScores, Candidates, Mapping[str, Ints]]:
        """Return the members' scores for a shortlist, what it allows, and its features."""
        words = reading.words
        slots, measures = self._features.of(words, arcs)
        candidates = Candidates(
            ids=arcs.heads - words.roots[arcs.words],
            cycles=measures.cycle == 1,
            given=self._base_labels.find(words.column("label")[words.rows]),
            bases=self._bases,
            attested=self.attested,
        )
        return self._member_scores(reading.states, arcs, slots), candidates, slots

    def tag(self, reading: Reading) -> Floats:
        return self._network.tag(_TAPE, reading.words, reading.states).value

    def given_tags(self, words: Words) -> Ints:
        return self._tags.find(words.column("tag")[words.rows])

    def _member_scores(self, states: Tensor, arcs: Arcs, slots: Mapping[str, Ints]) -> MemberScores:
        heads, labels = [], []
        for view in VIEWS:
            scores = self._network.classify(_TAPE, view, states, arcs, slots).value
            heads.append(scores[:, HEAD])
            labels.append(scores)
        # The pointer is blind too, and has no share of its own. In float64, the logarithm
        # rounds to the same float32 whichever lane of a vector it is taken in.
        heads[0] += np.log(arcs.chances, dtype=np.float64).astype(np.float32)
        heads[0] /= 2
        heads.append(head_scores(self.arrays["linear.heads"], slots["linear.heads"]))
        labels.append(class_scores(self.arrays["linear.labels"], slots["linear.labels"]))
        return MemberScores(np.array(heads), np.array(labels))


class _Draft:
    def __init__(self, model: ContrastModel, reading: Reading) -> None:
        self._model, self._reading = model, reading

    def first_pass(self) -> CandidateArcs:
        return as_candidates(self._reading.words, self._reading.arcs)

    def weigh(self, heads: Ints, labels: Ints | None) -> CandidateArcs:
        model, reading, architecture = self._model, self._reading, self._model.architecture
        words = model.attaching.attach(reading.words, heads, labels)
        shortlisted = shortlist_for(
            words, reading.arcs, architecture.rivals, architecture.least_chance
        )
        arcs = reading.arcs.take(*shortlisted)
        members, candidates, _ = model.classify(reading._replace(words=words), arcs)
        normalise(arcs.starts, members, len(model.labels), np.float32(architecture.sharpness))
        defer_to_blind(arcs.starts, candidates.clashes(arcs), members.heads)
        shares = _BLIND_ALONE if labels is None else architecture.member_shares
        joint = np.einsum("ma,mal->al", shares[:, None] * members.heads, members.labels)
        return as_candidates(words, arcs._replace(chances=joint[:, : len(model.labels)]))


def batches(sentences: Sequence[Tree]) -> Iterator[list[Tree]]:
    batch, size = [], 0
    for sentence in filter(len, sentences):
        batch.append(sentence)
        size += len(sentence)
        if size >= _BATCH:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def train(
    sentences: Sequence[Tree],
    pos: str,
    progress: Callable[[float], None] = lambda done: None,
    effort: float = 1.0,
    like: Architecture | None = None,
    label_depth: str = "auto",
) -> ContrastModel:
    """Learn a model from trees. The same trees give the same model.

    `progress` is told often what share of the work is done, and may raise to stop it.
    `effort` scales the number of passes over the trees, and so the time. With `like`, the model
    gets the labels, tags and features of that one, so that their scores can be compared.
    """
    sentences = [sentence for sentence in sentences if len(sentence)]
    if not sentences:
        raise ValueError("There are no sentences to learn from.")
    trainer = Trainer(sentences, pos, like, like.label_depth if like else label_depth)
    return ContrastModel(trainer.architecture.to_json(), trainer.run(progress, effort))
