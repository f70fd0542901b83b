"""A trained model: what `train` gives, what is stored, and what scores sentences."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from treeproof.formats.sentence import Tree
from treeproof.scoring.contrast.arcs import Arcs, shortlist
from treeproof.scoring.contrast.arrays import Ints, aligned, frozen
from treeproof.scoring.contrast.design import VIEWS, Design
from treeproof.scoring.contrast.features import Atoms
from treeproof.scoring.contrast.hashing import Inventory, Strings
from treeproof.scoring.contrast.linear import class_scores, head_scores
from treeproof.scoring.contrast.network import HEAD, Network
from treeproof.scoring.contrast.tape import Tape, Tensor
from treeproof.scoring.contrast.training import Trainer
from treeproof.scoring.contrast.verdicts import (
    Ballot,
    Revisions,
    Verdicts,
    Votes,
    decide,
    suspect_tags,
)
from treeproof.scoring.contrast.words import Words, base_label, encode

RECIPE = 1  # Raise this whenever the same treebank would give other weights.
MIN_WORDS = 1000  # With fewer, counting rules does as well.

RIVALS, LEAST_CHANCE = 4, 0.002  # Which heads the judges hear of, besides the given one.
BATCH = 1000  # Rows at a time: enough to hide numpy's overhead, and few enough for the cache.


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
        for name in weights:
            if name.endswith(("weights", "recurrent")):
                weights[name] = aligned(weights[name])
        self._network = Network(design, self.arrays["vocabulary"], weights)
        self._templates = {name: design.hasher(name) for name in design.linear_shapes()}
        self._predicate = design.predicate_key
        bases = [base_label(label) for label in self.labels]
        self._base_labels, self._tags = Inventory(bases, "label"), Inventory(self.tags, "tag")
        self._bases = self._base_labels.find(Strings.of(bases).keys("label"))

    def score(
        self, sentences: Sequence[Tree], revisions: Revisions = "tree", alternatives: int = 1
    ) -> Verdicts:
        """Judge every word. Its verdict depends on its own sentence only, to the last bit.

        No revision adds a root, and under "tree" none closes a cycle.
        """
        if revisions not in get_args(Revisions):
            raise ValueError(f'revisions must be "tree", "any" or "none", not {revisions!r}')
        if alternatives < 0:
            raise ValueError(f"alternatives must be 0 or more, not {alternatives}")
        sentences = [sentence for sentence in sentences if len(sentence)]
        verdicts = Verdicts.blank(sum(map(len, sentences)), alternatives)
        done = 0
        for words in encode(sentences, self.pos).batches(BATCH) if sentences else ():
            rows = words.rows()
            out = verdicts.part(done, done + len(rows))
            self._judge_arcs(words, rows, revisions if alternatives else "none", out)
            self._judge_tags(words, rows, out)
            done += len(rows)
        return verdicts

    def _judge_arcs(self, words: Words, rows: Ints, revisions: Revisions, out: Verdicts) -> None:
        network, tape = self._network, Tape()
        states = network.read(tape, words, network.inputs(words))
        arcs = shortlist(network.point(tape, words, states), RIVALS, LEAST_CHANCE)
        atoms = Atoms.of_arcs(words, arcs, self._predicate)
        ballot = Ballot(
            ids=arcs.heads - words.roots()[arcs.words],
            cycles=atoms["cycle"] == 1,
            given=self._base_labels.find(words.column("label")[rows]),
            bases=self._bases,
            attested=self.arrays["attested"],
        )
        decide(arcs, self._votes(states, arcs, atoms), ballot, revisions, out)

    def _votes(self, states: Tensor, arcs: Arcs, atoms: Atoms) -> Votes:
        heads, labels = [], []
        for view in VIEWS:
            features = self._network.features(view, atoms)
            scores = self._network.judge(Tape(), view, states, arcs, features).value
            heads.append(scores[:, HEAD])
            labels.append(scores)
        # The pointer is blind too, and has no vote of its own. In float64, the logarithm
        # rounds to the same float32 whichever lane of a vector it is taken in.
        heads[0] = (heads[0] + np.log(arcs.chances, dtype=np.float64).astype(np.float32)) / 2
        for view in VIEWS:
            heads.append(head_scores(*self._linear(f"{view}.heads", atoms)))
            labels.append(class_scores(*self._linear(f"{view}.labels", atoms)))
        return Votes(np.array(heads), np.array(labels))

    def _judge_tags(self, words: Words, rows: Ints, out: Verdicts) -> None:
        scores = class_scores(*self._linear("tags", Atoms(words, rows)))
        suspect_tags(scores, self._tags.find(words.column("tag")[rows]), len(self.tags), out)

    def _linear(self, table: str, atoms: Atoms) -> tuple[NDArray[np.int8], Ints]:
        return self.arrays[table], self._templates[table].slots(atoms)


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
