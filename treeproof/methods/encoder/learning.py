"""Building the encoder's part of a grammar: train it, and then weigh it on held-out trees."""

from collections.abc import Callable, Sequence
from functools import partial

import msgspec
import numpy as np
import torch

from treeproof.formats.container import Arrays
from treeproof.methods import held_out
from treeproof.methods.contrast import model as contrast_model
from treeproof.methods.contrast.ensemble import MemberScores
from treeproof.methods.contrast.model import ContrastModel
from treeproof.methods.contrast.words import encode
from treeproof.methods.encoder import pooling
from treeproof.methods.encoder.architecture import VIEWS, Architecture, Pool
from treeproof.methods.encoder.base import BaseModel
from treeproof.methods.encoder.members import Members
from treeproof.methods.encoder.model import Description, EncoderModel, is_legible
from treeproof.methods.encoder.pooling import Answers
from treeproof.methods.encoder.simulated_parse import simulate_parse
from treeproof.methods.encoder.source import Source
from treeproof.methods.encoder.summary import EncoderSummary, HeldOutAccuracy
from treeproof.methods.encoder.training import Trainer
from treeproof.trees.tree import Tree, base_label

_MOST_HELD_OUT, _LARGEST_SHARE = 3000, 0.1
# The grammar's contrast model has seen the held-out trees, so a quicker one stands in for it.
_STAND_IN_EFFORT = 0.5
# The shares of the time at which the training and then the stand-in are done.
_TRAINED, _STAND_IN_TRAINED = 0.95, 0.98
# The encoder must gain this many standard errors over the contrast model alone.
_SIGNIFICANT = 2
_LEAST_CHANCE = 1e-6
# No larger share of the held-out tags may be called suspect, however poor the tagger is.
_FALSE_ALARMS = 0.03


def learn(
    trees: Sequence[Tree],
    source: Source,
    base: BaseModel,
    contrast: ContrastModel,
    progress: Callable[[float], None],
    effort: float,
) -> EncoderModel:
    architecture = Architecture(frozen=len(base.layout.linears) // 4)
    known, held = held_out.split([*filter(is_legible, trees)], _MOST_HELD_OUT, _LARGEST_SHARE)
    arrays: Arrays = {}
    pool = accuracy = None
    if held:
        trainer = Trainer(known, base, architecture, contrast.architecture)
        arrays = trainer.run(lambda done: progress(_TRAINED * done), effort)
        stand_in = contrast_model.train(
            known,
            contrast.pos,
            lambda done: progress(_TRAINED + (_STAND_IN_TRAINED - _TRAINED) * done),
            _STAND_IN_EFFORT * effort,
            like=contrast.architecture,
        )
        members = Members(base, architecture, arrays)
        on_gold, on_parse = (
            _answers(members, stand_in, given, held)
            for given in (held, simulate_parse(held, known, stand_in))
        )
        pool, accuracy = _weigh(on_gold, on_parse), _accuracy(on_gold)
    summary = EncoderSummary(
        name=source.name,
        revision=source.revision,
        checksum=source.checksum,
        weight=round(1 - pool.weights[0], 3) if pool else 0.0,
        held_out=accuracy,
    )
    description = Description(architecture=architecture, pool=pool, summary=summary)
    return EncoderModel(msgspec.to_builtins(description), arrays if pool else {}, base, contrast)


def _answers(
    members: Members, contrast: ContrastModel, given: Sequence[Tree], gold: Sequence[Tree]
) -> Answers:
    opinions, words = members.consult(given, contrast), encode(gold, contrast.pos)
    arcs, rows = opinions.arcs, np.searchsorted(words.rows, opinions.arcs.words)
    base = partial(base_label, depth=contrast.label_depth)
    right_labels = np.array([base(label) for tree in gold for label in tree.deprels])
    has_label = right_labels[:, None] == np.array([*map(base, contrast.labels)])
    has_head = arcs.heads == words.heads[arcs.words]
    return Answers(opinions, torch.from_numpy(has_head[:, None] & has_label[rows]))


def _weigh(on_gold: Answers, on_parse: Answers) -> Pool | None:
    """Return None unless the encoder helps clearly, both on right trees and on a parser's."""
    pool = pooling.fit([on_gold, on_parse])
    # The contrast model is sharpened too, so that only the encoder's own gain counts.
    alone = pooling.fit([on_gold, on_parse], with_encoder=False)

    def gains(answers: Answers) -> torch.Tensor:
        together, without = (
            answers.chances(pooling.pooled(answers.opinions, each)).clamp(min=_LEAST_CHANCE).log()
            for each in (pool, alone)
        )
        return together - without

    for gain in map(gains, (on_gold, on_parse)):
        if not gain.sum() > _SIGNIFICANT * gain.norm():
            return None
    doubt = np.quantile(pooling.tag_doubts(on_gold.opinions), 1 - _FALSE_ALARMS)
    return msgspec.structs.replace(pool, tag_doubt=max(pool.tag_doubt, round(float(doubt), 4)))


def _accuracy(on_gold: Answers) -> HeldOutAccuracy:
    """Compare the member of each model that sees the tags but not the tree."""
    opinions, is_right = on_gold.opinions, on_gold.is_right.numpy()

    def share_right(members: MemberScores, member: int) -> float:
        joint = members.heads[member, :, None] * members.labels[member]
        right, wrong = (
            np.maximum.reduceat((joint * each).max(1), opinions.arcs.given)
            for each in (is_right, ~is_right)
        )
        return round(100 * float((right > wrong).mean()), 1)

    return HeldOutAccuracy(
        words=len(opinions.given_tags),
        encoder=share_right(opinions.encoder, VIEWS.index("tags")),
        contrast=share_right(opinions.contrast, 0),
    )
