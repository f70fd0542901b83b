"""A trained model: what `train` gives, what is stored, and what scores sentences."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from treeproof.compute.arrays import Ints, aligned
from treeproof.compute.kernel import frozen
from treeproof.compute.string_hashing import ABSENT, Inventory, Strings
from treeproof.methods.contrast.arcs import Arcs, shortlist
from treeproof.methods.contrast.design import TABLES, VIEWS, Design
from treeproof.methods.contrast.linear import class_scores, head_scores
from treeproof.methods.contrast.network import HEAD, Network
from treeproof.methods.contrast.tape import Tape, Tensor
from treeproof.methods.contrast.training import Trainer
from treeproof.methods.contrast.verdicts import (
    Ballot,
    Revisions,
    Verdicts,
    Votes,
    decide,
    suspect_tags,
)
from treeproof.methods.contrast.words import OPTIONAL, Words, columns_of, encode
from treeproof.trees.tree import Tree, base_label

RECIPE = 1  # Raise this whenever the same treebank would give other weights.
MIN_WORDS = 500  # With fewer, it gains little on counting rules, and suspects most words.

_BATCH = 1400  # Words at a time: enough to hide numpy's overhead, and few enough for the cache.
_TAPE = Tape()


class Model:
    """Immutable, and safe to share between threads."""

    def __init__(self, description: Mapping[str, Any], arrays: Mapping[str, NDArray[Any]]) -> None:
        """Raise ValueError unless the two are sound. The large arrays are not copied."""
        self._design = design = Design.from_json(description)
        design.check(arrays)
        self.description = design.to_json()
        self.arrays = {name: frozen(array) for name, array in arrays.items()}
        self.labels, self.tags, self.pos = design.labels, design.tags, design.pos

        weights = {name: self.arrays[name] for name in design.network_shapes()}
        for name in weights:  # The matrices are small, and their every row is read for every word.
            if name.endswith(("weights", "recurrent")):
                weights[name] = aligned(weights[name])
        self._network = Network(design, self.arrays["vocabulary"], weights)
        self._features = design.features(TABLES)
        # Values that training never saw would only pick up other features' weights.
        lacking = OPTIONAL.keys() - design.columns
        self._unread = columns_of(*(name for column in lacking for name in OPTIONAL[column]))
        bases = [base_label(label) for label in self.labels]
        self._base_labels, self._tags = Inventory(bases, "label"), Inventory(self.tags, "tag")
        self._bases = self._base_labels.find(Strings.of(bases).keys("label"))

    def score(
        self, sentences: Sequence[Tree], revisions: Revisions = "tree", alternatives: int = 1
    ) -> Verdicts:
        """Judge every word. Its verdict depends on its own sentence only, to the last bit.

        Only under "all" may a revision add a root, and under "tree" none closes a cycle.
        """
        if revisions not in get_args(Revisions):
            raise ValueError(f'revisions must be "tree", "any", "all" or "none", not {revisions!r}')
        if alternatives < 0:
            raise ValueError(f"alternatives must be 0 or more, not {alternatives}")
        verdicts = Verdicts.blank(sum(map(len, sentences)), alternatives)
        done = 0
        for batch in _batches(sentences):
            words = encode(batch, self.pos)
            words.keys[self._unread] = ABSENT
            out = verdicts.part(done, done + len(words.rows))
            states = self._network.read(_TAPE, words)
            self._judge_arcs(words, states, revisions if alternatives else "none", out)
            self._judge_tags(words, states, out)
            done += len(words.rows)
        return verdicts

    def _judge_arcs(
        self, words: Words, states: Tensor, revisions: Revisions, out: Verdicts
    ) -> None:
        design = self._design
        arcs = self._network.point(_TAPE, words, states)
        arcs = shortlist(arcs, design.rivals, design.least_chance)
        slots, measures = self._features.of(words, arcs)
        ballot = Ballot(
            ids=arcs.heads - words.roots[arcs.words],
            cycles=measures.cycle == 1,
            given=self._base_labels.find(words.column("label")[words.rows]),
            bases=self._bases,
            attested=self.arrays["attested"],
        )
        decide(design, arcs, self._votes(states, arcs, slots), ballot, revisions, out)

    def _votes(self, states: Tensor, arcs: Arcs, slots: Mapping[str, Ints]) -> Votes:
        heads, labels = [], []
        for view in VIEWS:
            scores = self._network.judge(_TAPE, view, states, arcs, slots).value
            heads.append(scores[:, HEAD])
            labels.append(scores)
        # The pointer is blind too, and has no vote of its own. In float64, the logarithm
        # rounds to the same float32 whichever lane of a vector it is taken in.
        heads[0] += np.log(arcs.chances, dtype=np.float64).astype(np.float32)
        heads[0] /= 2
        heads.append(head_scores(self.arrays["linear.heads"], slots["linear.heads"]))
        labels.append(class_scores(self.arrays["linear.labels"], slots["linear.labels"]))
        return Votes(np.array(heads), np.array(labels))

    def _judge_tags(self, words: Words, states: Tensor, out: Verdicts) -> None:
        scores = self._network.tag(_TAPE, words, states).value
        given = self._tags.find(words.column("tag")[words.rows])
        suspect_tags(self._design, scores, given, out)


def _batches(sentences: Sequence[Tree]) -> Iterator[list[Tree]]:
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
) -> Model:
    """Learn a model from trees. The same trees give the same model.

    `progress` is told often what share of the work is done, and may raise to stop it.
    `effort` scales the number of passes over the trees, and so the time.
    """
    sentences = [sentence for sentence in sentences if len(sentence)]
    if not sentences:
        raise ValueError("There are no sentences to learn from.")
    trainer = Trainer(sentences, pos)
    return Model(trainer.design.to_json(), trainer.run(progress, effort))
