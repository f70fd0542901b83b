"""The ensemble's network: a BiLSTM, a pointer to heads, and a classifier for each view."""

from collections.abc import Mapping

from treeproof.compute.arrays import Floats, Ints, Keys
from treeproof.compute.string_hashing import Vocabulary
from treeproof.methods.contrast.architecture import DIRECTIONS, Architecture
from treeproof.methods.contrast.arcs import Arcs, Pointer, add_gradient, weigh
from treeproof.methods.contrast.autograd import Tape, Tensor
from treeproof.methods.contrast.lstm import bilstm, schedules
from treeproof.methods.contrast.words import Words, columns_of

HEAD = -1  # The column of a member's scores that is for the head. The labels' come first.


class Network:
    def __init__(
        self, architecture: Architecture, vocabulary: Keys, weights: Mapping[str, Floats]
    ) -> None:
        self.weights = {name: Tensor(values) for name, values in weights.items()}
        self._layers, self._reach = len(architecture.layers), architecture.reach
        self._columns = columns_of(*architecture.inputs)
        self._vocabulary = Vocabulary(vocabulary)

    def read(self, tape: Tape, words: Words) -> Tensor:
        """Return a vector for each row. It depends on the whole sentence, but not on the tree."""
        inputs = self._vocabulary.find(words.keys[self._columns])
        plans = schedules(words)
        states = tape.dropout(tape.lookup((self.weights["embeddings"], inputs)))
        for layer in range(self._layers):
            weights = [
                [
                    self.weights[f"lstm{layer}.{direction}.{part}"]
                    for part in ("weights", "bias", "recurrent")
                ]
                for direction in DIRECTIONS
            ]
            states = tape.dropout(bilstm(tape, states, plans, weights))
        return states

    def point(self, tape: Tape, words: Words, states: Tensor) -> Arcs:
        """Weigh every head within reach. In training, the given heads are the right ones."""
        dependents = self._map(tape, "pointer.word", states, relu=True)
        parts = (
            self._map(tape, "pointer.wants", dependents),
            self._map(tape, "pointer.head", states, relu=True),
            self._map(tape, "pointer.distances", dependents),
        )
        pointer = Pointer(*(part.value for part in parts))
        arcs = weigh(words, pointer, self._reach)
        tape.record(
            lambda: add_gradient(words, arcs, pointer, Pointer(*(part.gradient for part in parts)))
        )
        return arcs

    def classify(
        self, tape: Tape, view: str, states: Tensor, arcs: Arcs, slots: Mapping[str, Ints]
    ) -> Tensor:
        """Score each arc's labels and its head."""
        hidden = tape.lookup(
            (self._map(tape, f"{view}.word", states), arcs.words[None]),
            (self._map(tape, f"{view}.head", states), arcs.heads[None]),
            (self.weights[f"{view}.features"], slots[f"{view}.features"]),
        )
        return self._map(tape, f"{view}.out", tape.dropout(tape.relu(hidden)))

    def tag(self, tape: Tape, words: Words, states: Tensor) -> Tensor:
        """Score the tags that each word should have had."""
        return self._map(tape, "tagger", states, words.rows)

    def _map(
        self, tape: Tape, name: str, source: Tensor, rows: Ints | None = None, *, relu: bool = False
    ) -> Tensor:
        weights, bias = self.weights[f"{name}.weights"], self.weights[f"{name}.bias"]
        return tape.affine(source, weights, bias, rows, relu=relu)
