"""Training the adapters and the network on top of them."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from treeproof.compute.string_hashing import Inventory
from treeproof.formats.container import Arrays
from treeproof.methods.contrast import architecture as contrast
from treeproof.methods.contrast.arcs import shortlisted, within_reach
from treeproof.methods.contrast.noise import Noise
from treeproof.methods.contrast.words import encode
from treeproof.methods.encoder.architecture import Architecture
from treeproof.methods.encoder.base import BaseModel
from treeproof.methods.encoder.layers import FixedLayer, LearningLayer
from treeproof.methods.encoder.network import Network, morphology_slots
from treeproof.methods.encoder.pieces import Splitter
from treeproof.methods.encoder.precision import training_device
from treeproof.methods.encoder.transformer import Transformer, measure_inputs
from treeproof.trees.tree import Tree


class Schedule(NamedTuple):
    passes: int
    dropout: float
    # The share of the pieces that are hidden.
    masked: float


# A large treebank repays more passes, but only if more of it is hidden in each.
_USUAL, _LONG = Schedule(3, 0.15, 0.05), Schedule(5, 0.25, 0.15)
_MANY_WORDS = 150_000
# A treebank with fewer words than this gets more than the usual number of passes.
_USUAL_WORDS, _MOST_PASSES = 45_000, 20
# A very large one gets only enough passes to read this many words.
_MOST_READ = 2_000_000
# Large batches are faster, but a short training needs small ones to get this many steps.
_STEPS = 800
_SMALLEST_BATCH, _LARGEST_BATCH = 100, 500  # In pieces.
_ADAPTER_RATE, _NETWORK_RATE = 1e-3, 2e-3
_WARMUP_SHARE = 0.06
_LARGEST_GRADIENT = 1.0
_RIVALS = 3
_EMBEDDING_SPREAD = 0.3


def schedule_for(words: int, effort: float) -> Schedule:
    chosen = _LONG if words >= _MANY_WORDS and effort >= 1 else _USUAL
    full = chosen.passes * max(_USUAL_WORDS / words, 1) ** 0.5
    return chosen._replace(
        passes=max(round(min(full, _MOST_PASSES, _MOST_READ / words) * effort), 1)
    )


class Trainer:
    def __init__(
        self,
        sentences: Sequence[Tree],
        base: BaseModel,
        architecture: Architecture,
        companion: contrast.Architecture,
    ) -> None:
        """The `companion` is the contrast model, whose labels, tags and features are used."""
        self._sentences, self._base, self._companion = sentences, base, companion
        self._shapes = architecture.shapes(base, companion)
        self._labels = Inventory(companion.labels, "deprel")
        self._tags = Inventory(companion.tags, "tag")
        self._features = companion.features(contrast.NETWORK_TABLES)
        self._random, self._device = np.random.default_rng(0), training_device()
        words = encode(sentences, companion.pos)
        self._noise, self._slots = Noise(words, self._random), np.unique(morphology_slots(words))
        self._splitter = Splitter(base)
        self._pieces = np.array(
            [sum(len(w.pieces) for w in self._splitter.windows(s.forms)) for s in sentences]
        )

    def run(self, progress: Callable[[float], None], effort: float) -> Arrays:
        """Return the weights. The same trees give the same ones on the same kind of machine."""
        with torch.random.fork_rng():
            torch.manual_seed(0)
            weights = {name: _initial(name, shape) for name, shape in self._shapes.items()}
            # The other rows stay 0, so that a value which the treebank lacks says nothing.
            weights["top.morphology"][self._slots.tolist()] = _EMBEDDING_SPREAD * torch.randn(
                len(self._slots), self._shapes["top.morphology"][1]
            )
            sample = self._batches(_SMALLEST_BATCH)
            measured = measure_inputs(self._base, self._splitter, sample, self._device)
            weights = {name: each.to(self._device) for name, each in (weights | measured).items()}
            learned = {
                name: weights[name].requires_grad_() for name in weights if name not in measured
            }
            schedule = schedule_for(sum(map(len, self._sentences)), effort)
            for done in self._train(weights, learned, schedule):
                progress(done)
        return {name: each.detach().cpu().numpy() for name, each in weights.items()}

    def _plan(self, passes: int) -> list[list[Tree]]:
        """Return the batches of all the passes."""
        size = int(np.clip(passes * self._pieces.sum() / _STEPS, _SMALLEST_BATCH, _LARGEST_BATCH))
        return [batch for _ in range(passes) for batch in self._batches(size)]

    def _batches(self, size: int) -> list[list[Tree]]:
        """Shuffle the sentences into batches of about one length, which need little padding."""
        order = np.argsort(self._pieces + self._random.random(len(self._pieces)) * 2)
        numbers = (self._pieces[order].cumsum() - 1) // size
        batches = np.split(order, np.flatnonzero(np.diff(numbers)) + 1)
        shuffled = (batches[number] for number in self._random.permutation(len(batches)))
        return [[self._sentences[index] for index in batch] for batch in shuffled]

    def _train(
        self, weights: dict[str, Tensor], learned: dict[str, Tensor], schedule: Schedule
    ) -> Iterator[float]:
        def layer(linear: torch.nn.Linear, name: str) -> FixedLayer:
            return (LearningLayer if f"{name}.up" in weights else FixedLayer)(linear, name, weights)

        plan = self._plan(schedule.passes)
        transformer = Transformer(self._base, self._splitter, layer, self._device)
        network = Network(weights, schedule.dropout)
        top = [each for name, each in learned.items() if name.startswith("top.")]
        adapters = [each for name, each in learned.items() if not name.startswith("top.")]
        groups = [{"params": top, "lr": _NETWORK_RATE}, {"params": adapters, "lr": _ADAPTER_RATE}]
        optimizer = torch.optim.AdamW(groups, betas=(0.9, 0.98), fused=True)
        warmup = _WARMUP_SHARE * len(plan)
        rates = torch.optim.lr_scheduler.LambdaLR(
            optimizer,
            lambda step: min((step + 1) / warmup, (len(plan) - step) / (len(plan) - warmup), 1),
        )
        for step, batch in enumerate(plan, 1):
            self._loss(network, transformer.read(batch, schedule.masked), batch).backward()
            torch.nn.utils.clip_grad_norm_(learned.values(), _LARGEST_GRADIENT)
            optimizer.step()
            optimizer.zero_grad()
            rates.step()
            yield step / len(plan)

    def _loss(self, network: Network, states: Tensor, batch: list[Tree]) -> Tensor:
        """Add up the negative log-likelihoods of the heads, the labels and the tags."""
        words = self._noise.without_columns(
            encode(batch, self._companion.pos, self._companion.label_depth)
        )
        indices = network.indices
        tags = self._tags.find(words.column("tag")[words.rows])
        labels = indices(self._labels.find(words.column("deprel")[words.rows]))
        vectors = network.read(states, words, tags)
        arcs = within_reach(words, self._companion.reach)
        pointed = network.point(vectors, words, arcs)
        loss = -pointed[:, indices(arcs.given)].mean(0).sum()

        arcs = arcs._replace(chances=pointed.detach().exp().mean(0).cpu().numpy())
        starts, kept = shortlisted(arcs, _RIVALS, 0)
        arcs = arcs.take(starts, kept)
        slots, _ = self._features.of(words, arcs)
        first_pass = pointed.detach()[:, indices(kept)]
        head_scores, label_scores = network.classify(vectors, words, arcs, first_pass, slots)
        given = indices(arcs.given)
        loss -= network.over_heads(head_scores, arcs)[:, given].mean(0).sum() / 2
        for scores in label_scores[:, given]:
            loss += _surprisal(scores, labels) / len(label_scores)
        loss += _surprisal(network.tag(vectors, words), indices(tags)) / 2
        return loss / len(tags)


def _surprisal(scores: Tensor, right: Tensor) -> Tensor:
    return functional.cross_entropy(scores, right, ignore_index=-1, reduction="sum")


def _initial(name: str, shape: tuple[int, ...]) -> Tensor:
    """An adapter starts at nothing, so that training starts from the pretrained model."""
    if name.endswith((".down", ".weight")):
        spread: float = (3 * shape[1]) ** -0.5
        return torch.randn(shape) * spread
    return (
        torch.randn(shape) * _EMBEDDING_SPREAD
        if name in ("top.root", "top.tags")
        else torch.zeros(shape)
    )
