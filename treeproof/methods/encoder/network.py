"""The small network on top of the transformer, which scores heads, labels and tags."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor
from torch.nn import functional

from treeproof.compute.arrays import Ints, Keys
from treeproof.compute.string_hashing import ABSENT
from treeproof.methods.contrast.arcs import DISTANCES, Arcs, distance_classes
from treeproof.methods.contrast.words import OPTIONAL, Words, columns_of
from treeproof.methods.encoder.architecture import MORPHOLOGY_SLOTS, ROLES, VIEWS
from treeproof.methods.encoder.layers import Weights

# Which of the contrast model's features each view is given.
_TABLES = {"tags": "blind.features", "tree": "context.features"}
_MORPHOLOGY = columns_of("tag", *OPTIONAL["xpos"], *OPTIONAL["feats"])


class Vectors(NamedTuple):
    """A row for each word and each root, as in `Words`."""

    states: Tensor
    # The ROLES side by side, for the words alone and for the words with their tags and features.
    untagged: Tensor
    tagged: Tensor


class Network:
    def __init__(self, weights: Weights, dropout: float = 0.0) -> None:
        self._weights, self._dropout = weights, dropout
        self._device = weights["top.root"].device

    def read(self, states: Tensor, words: Words, tags: Ints) -> Vectors:
        """`tags` has each word's position among the treebank's tags, or -1."""
        weights, rows = self._weights, self.indices(words.rows)
        states = (states - weights["top.centre"]) / weights["top.spread"]
        states = self._drop(
            states.index_put((self.indices(words.starts[:-1]),), weights["top.root"])
        )
        untagged = self._map("roles", states)
        tagged = untagged.index_add(0, rows, weights["top.tags"][self.indices(tags)])
        slots = self.indices(morphology_slots(words))
        morphology = functional.embedding_bag(
            slots, weights["top.morphology"], mode="sum", padding_idx=ABSENT
        )
        tagged = tagged + self._map("morphology.roles", self._drop(morphology))
        return Vectors(states, untagged, tagged)

    def point(self, vectors: Vectors, words: Words, arcs: Arcs) -> Tensor:
        """Return the log-probability of each arc's head: one row without tags, and one with."""
        own, heads = self.indices(arcs.words), self.indices(arcs.heads)
        distances = self.indices(distance_classes(words, arcs))
        scores = []
        for roles in vectors.untagged, vectors.tagged:
            dependents, offers = (self._activate(_role(roles, name)) for name in ROLES[:2])
            wanted = self._map("wants", dependents)
            matches = wanted[:, DISTANCES:] @ offers.T / offers.shape[1] ** 0.5
            scores.append(matches[own, heads] + wanted[own, distances])
        return self.over_heads(torch.stack(scores), arcs)

    def classify(
        self, vectors: Vectors, words: Words, arcs: Arcs, pointed: Tensor, slots: Mapping[str, Ints]
    ) -> tuple[Tensor, Tensor]:
        """Return each view's scores for the heads and for the labels of a shortlist.

        `pointed` is what `point` gave for these arcs. Each view adds its own opinion to that.
        """
        own, parents = self.indices(arcs.words), self.indices(arcs.heads)
        distances = self._weights["top.distances"][self.indices(distance_classes(words, arcs))]
        untagged, tagged = (
            _role(roles, "word")[own]
            + _role(roles, "parent")[parents]
            + _role(roles, "word_factor")[own] * _role(roles, "parent_factor")[parents]
            + distances
            for roles in (vectors.untagged, vectors.tagged)
        )
        heads, labels = [], []
        for view in VIEWS:
            hidden, first_pass = untagged, pointed[0]
            if table := _TABLES.get(view):
                rows = self.indices(slots[table].T)
                features = functional.embedding_bag(rows, self._weights[f"top.{table}"], mode="sum")
                hidden, first_pass = tagged + features, pointed[1]
            scores = self._map(view, self._activate(hidden))
            heads.append(first_pass + scores[:, -1])
            labels.append(scores[:, :-1])
        return torch.stack(heads), torch.stack(labels)

    def tag(self, vectors: Vectors, words: Words) -> Tensor:
        """Score each word's tags. The given ones are not seen."""
        hidden = self._map("tagger.hidden", vectors.states[self.indices(words.rows)])
        return self._map("tagger", self._activate(hidden))

    def over_heads(self, scores: Tensor, arcs: Arcs) -> Tensor:
        """Turn rows of scores into log-probabilities among each word's arcs."""
        counts = np.diff(arcs.starts)
        words = self.indices(np.arange(len(counts)).repeat(counts))
        places = self.indices(np.arange(len(words)) - arcs.given.repeat(counts))
        table = scores.new_full((len(scores), len(counts), counts.max()), -torch.inf)
        table[:, words, places] = scores
        return table.log_softmax(2)[:, words, places]

    def indices(self, values: NDArray[np.integer]) -> Tensor:
        return torch.from_numpy(values.astype(np.int64, order="C")).to(self._device)

    def _map(self, name: str, values: Tensor) -> Tensor:
        weight, bias = self._weights[f"top.{name}.weight"], self._weights[f"top.{name}.bias"]
        return functional.linear(values, weight, bias)

    def _activate(self, values: Tensor) -> Tensor:
        return self._drop(functional.gelu(values))

    def _drop(self, values: Tensor) -> Tensor:
        return functional.dropout(values, self._dropout) if self._dropout else values


def morphology_slots(words: Words) -> Keys:
    """Return a row for each word, with the slots of its tags and features."""
    slots: Keys = words.keys[_MORPHOLOGY].T % MORPHOLOGY_SLOTS
    return slots


def _role(roles: Tensor, name: str) -> Tensor:
    return roles.chunk(len(ROLES), 1)[ROLES.index(name)]
