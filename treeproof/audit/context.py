"""What every detector is given: the treebank, the settings, and ways to do the costly work."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from treeproof.audit.predictions import Learn
from treeproof.audit.rules.chosen import ChosenRules
from treeproof.audit.rules.ud import UdRules
from treeproof.audit.sentences import DistinctSentences
from treeproof.audit.settings import AuditSettings
from treeproof.consistency.dependency.compare import Comparer
from treeproof.progress import Progress
from treeproof.trees.corrections import AuditedColumn
from treeproof.trees.tree import Tree, base_label

Floats = NDArray[np.float64]

# How far the progress bar stands when the files have been read, and when the models are trained.
READ, LEARNED = 0.03, 0.9
_ARCS_SHARE = 0.75


class Word(NamedTuple):
    """A word, and which part of its annotation is meant."""

    # The sentence's index in `AuditContext.trees`, from 0.
    sentence: int
    # The word's ID in that sentence, from 1.
    id: int
    column: AuditedColumn = "arc"


@dataclass(frozen=True, kw_only=True)
class AuditContext:
    settings: AuditSettings
    # The sentences as they were read, with their files and lines.
    distinct: DistinctSentences
    # The same sentences in the same order, with the ignored columns blanked.
    trees: list[Tree]
    # The column of tags, "upos" or "xpos".
    pos: str
    # How much of a label belongs to the arc. The rest is its subtype.
    label_depth: str
    # None unless the settings ask for the UD rules.
    validator: UdRules | None
    # Those rules and the treebank's own, if there are any.
    rules: ChosenRules | None
    learn: Learn
    comparer: Comparer
    progress: Progress

    def report(self, stage: str, done: float, *, of_arcs: bool) -> None:
        """Say how far the models of the arcs are, or else those of the other columns."""
        audited = self.settings.audited
        arcs = _ARCS_SHARE if len(audited) > 1 else 1.0
        arcs *= "arc" in audited
        share = arcs * done if of_arcs else arcs + (1 - arcs) * done
        self.progress(stage, READ + (LEARNED - READ) * share)

    @cached_property
    def starts(self) -> list[int]:
        """The row of each sentence's first word, and at the end the number of all words."""
        return [0, *accumulate(map(len, self.trees))]

    @cached_property
    def forms(self) -> Sequence[str]:
        """Each row's form, in lower case."""
        return [form.lower() for tree in self.trees for form in tree.forms]

    @cached_property
    def labels(self) -> Sequence[str]:
        """Each row's label, without its subtype."""
        return [
            base_label(deprel, self.label_depth) for tree in self.trees for deprel in tree.deprels
        ]

    def row_of(self, word: Word) -> int:
        return self.starts[word.sentence] + word.id - 1

    def array_of(self, values: Mapping[Word, float]) -> Floats:
        """Return an array with these values in the rows of their words, and 0 in all others."""
        array = np.zeros(self.starts[-1])
        array[[*map(self.row_of, values)]] = [*values.values()]
        return array
