"""What a treebank says about one slot: its values, and their counts in each context."""

import numpy as np

from treeproof.columns.counts import NO_VALUE, Counts, Tallies
from treeproof.columns.probe import Vectors, guesses
from treeproof.columns.slots import Cells, Slot
from treeproof.columns.traits import NOTHING, Rows, Texts, Words
from treeproof.compute.arrays import Ints


class SlotModel:
    def __init__(self, slot: Slot, treebank: Words, vectors: Vectors | None) -> None:
        self.slot = slot
        cells = Cells(slot, treebank)
        self._guesses: Texts | None = None
        if vectors is not None and slot.column != "lemma":
            slot.contexts = slot.contexts.with_encoder()
            self._guesses = guesses(vectors, cells["value"], cells.rows)
            cells.add("guess", self._guesses)
        # The rows of the treebank that were counted, with their values and contexts.
        self.rows = cells.rows
        self.names: list[str] = sorted({*cells["value"][self.rows]})
        self._numbers = {name: number for number, name in enumerate(self.names)}
        self.values = self.numbers(cells["value"][self.rows])
        self._contexts = cells.contexts(self.rows)
        self._counts = Counts(self._contexts, self.values)

    def numbers(self, values: Texts) -> Ints:
        return np.array([self._numbers.get(value, NO_VALUE) for value in values], np.int32)

    def cells_of(self, words: Words, origins: Rows) -> Cells:
        """`origins` has the treebank's row of each word that stands for one, and -1 for others."""
        cells = Cells(self.slot, words)
        if self._guesses is not None:
            cells.add("guess", np.append(self._guesses[origins], np.array([NOTHING], object)))
        return cells

    def tally(self, cells: Cells, rows: Rows, origins: Rows) -> Tallies:
        places = np.searchsorted(self.rows, origins[rows]).clip(max=len(self.rows) - 1)
        counted = np.where(self.rows[places] == origins[rows], self.values[places], NO_VALUE)
        values = self.numbers(cells["value"][rows])
        return self._counts.tally(
            cells.contexts(rows), values, self._contexts[places], counted.astype(np.int32)
        )

    def own_tallies(self, places: Rows) -> Tallies:
        """Tally some of the counted words. `places` are positions in `rows`."""
        own = self._contexts[places], self.values[places]
        return self._counts.tally(*own, *own)
