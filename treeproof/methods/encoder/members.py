"""What the encoder's members and the contrast model's each make of the same shortlist."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
import torch

from treeproof.compute.arrays import Floats, Ints
from treeproof.errors import InputError, printable
from treeproof.formats.container import Arrays
from treeproof.methods.contrast import model as contrast_model
from treeproof.methods.contrast.arcs import Arcs
from treeproof.methods.contrast.draft import shortlist_for
from treeproof.methods.contrast.ensemble import Candidates, MemberScores, defer_to_blind, normalise
from treeproof.methods.contrast.model import ContrastModel
from treeproof.methods.encoder.architecture import Architecture
from treeproof.methods.encoder.base import BaseModel
from treeproof.methods.encoder.layers import FixedLayer
from treeproof.methods.encoder.network import Network, Vectors
from treeproof.methods.encoder.pieces import Splitter
from treeproof.methods.encoder.pretrained import as_tensor
from treeproof.methods.encoder.transformer import Transformer
from treeproof.trees.tree import Tree

# The contrast model's tagger sees the given tag and mostly repeats it, so it has little say.
_CONTRAST_TAGGER = 0.1
_LARGEST_STATE = 1e6


class Opinions(NamedTuple):
    """The probabilities of each member, for the words of some sentences."""

    arcs: Arcs
    candidates: Candidates
    contrast: MemberScores
    # The contrast model's own weights for its members.
    contrast_shares: Floats
    # A row for each of the VIEWS.
    encoder: MemberScores
    # A row for each word, with the probability of each tag.
    tags: Floats
    given_tags: Ints

    @property
    def members(self) -> tuple[MemberScores, MemberScores]:
        return self.contrast, self.encoder


class Reading(NamedTuple):
    """What both models make of some sentences before they look at their trees."""

    contrast: contrast_model.Reading
    vectors: Vectors
    # The encoder's log-probabilities for every head within reach.
    pointed: torch.Tensor
    # The same arcs, with the mean of both models' probabilities.
    arcs: Arcs


class Members:
    def __init__(self, base: BaseModel, architecture: Architecture, arrays: Arrays) -> None:
        weights = {name: as_tensor(array) for name, array in arrays.items()}
        self._architecture, self._network = architecture, Network(weights)
        with _blaming_the_base():
            self._transformer = Transformer(
                base,
                Splitter(base),
                lambda linear, name: FixedLayer(linear, name, weights),
                torch.device("cpu"),
            )

    @torch.inference_mode()
    def consult(self, sentences: Sequence[Tree], contrast: ContrastModel) -> Opinions:
        opinions: Opinions = self.judge(self.read(sentences, contrast), contrast)
        return opinions

    @torch.inference_mode()
    def read(self, sentences: Sequence[Tree], contrast: ContrastModel) -> Reading:
        network, reading = self._network, contrast.read(sentences)
        words, given_tags = reading.words, contrast.given_tags(reading.words)
        with _blaming_the_base():
            states = self._transformer.read(sentences)
            if not states.abs().max() < _LARGEST_STATE:
                raise ValueError("its weights give numbers that are out of range")
        vectors = network.read(states, words, given_tags)
        pointed = network.point(vectors, words, reading.arcs)
        chances = np.vstack([pointed.exp().numpy(), reading.arcs.chances]).mean(0)
        return Reading(reading, vectors, pointed, reading.arcs._replace(chances=chances))

    @torch.inference_mode()
    def judge(self, read: Reading, contrast: ContrastModel) -> Opinions:
        """Judge the trees that `read.contrast` has. They may have changed since the reading."""
        network, architecture = self._network, self._architecture
        reading, vectors, pointed, either = read
        words, given_tags = reading.words, contrast.given_tags(reading.words)
        starts, kept = shortlist_for(words, either, architecture.rivals, architecture.least_chance)
        arcs = reading.arcs.take(starts, kept)
        theirs, candidates, slots = contrast.classify(reading, arcs)
        scores = network.classify(vectors, words, arcs, pointed[:, network.indices(kept)], slots)
        ours = MemberScores(*(each.numpy() for each in scores))
        labels, clashes = len(contrast.labels), candidates.clashes(arcs)
        normalise(starts, theirs, labels, np.float32(contrast.architecture.sharpness))
        normalise(starts, ours, labels, np.float32(1))
        defer_to_blind(starts, clashes, theirs.heads)
        defer_to_blind(starts, clashes, ours.heads[1:])

        their_tags = torch.from_numpy(contrast.tag(reading)[:, : len(contrast.tags)])
        tags = network.tag(vectors, words).lerp(their_tags, _CONTRAST_TAGGER).softmax(1)
        return Opinions(
            arcs,
            candidates,
            theirs._replace(labels=theirs.labels[:, :, :labels]),
            contrast.architecture.member_shares,
            ours,
            tags.numpy(),
            given_tags,
        )


@contextmanager
def _blaming_the_base() -> Iterator[None]:
    """Only transformers can tell whether a stored base model is sound, and it raises many kinds."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        cause = str(error).strip().partition("\n")[0][:200].rstrip(".")
        raise InputError(
            f"The grammar's base model cannot be run ({printable(cause)}). It is damaged, or needs "
            "another version of transformers. Build the grammar again."
        ) from error
