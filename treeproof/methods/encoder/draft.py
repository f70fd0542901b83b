"""Weighing one tree after another for sentences that the transformer has read only once."""

from collections.abc import Sequence

import msgspec
import torch

from treeproof.compute.arrays import Ints
from treeproof.methods.contrast.draft import as_candidates
from treeproof.methods.contrast.model import ContrastModel
from treeproof.methods.encoder.architecture import Pool
from treeproof.methods.encoder.members import Members
from treeproof.methods.encoder.pooling import pooled
from treeproof.methods.parsing import CandidateArcs
from treeproof.trees.tree import Tree


class EncoderDraft:
    def __init__(
        self, members: Members, contrast: ContrastModel, pool: Pool, trees: Sequence[Tree]
    ) -> None:
        self._members, self._contrast, self._pool = members, contrast, pool
        self._reading = members.read(trees, contrast)

    def first_pass(self) -> CandidateArcs:
        return as_candidates(self._reading.contrast.words, self._reading.arcs)

    @torch.inference_mode()
    def weigh(self, heads: Ints, labels: Ints | None) -> CandidateArcs:
        theirs, pool = self._reading.contrast, self._pool
        words = self._contrast.attaching.attach(theirs.words, heads, labels)
        reading = self._reading._replace(contrast=theirs._replace(words=words))
        opinions = self._members.judge(reading, self._contrast)
        if labels is None:
            # These are the views "words" and "tags".
            pool = msgspec.structs.replace(pool, weights=(0.0, 0.5, 0.5, 0.0))
        return as_candidates(words, opinions.arcs._replace(chances=pooled(opinions, pool).numpy()))
