"""Pooling the members' opinions into one, and learning the weights for that.

An average lets one member that is sure hide the doubt of all the others. A product lets one that is
wrong veto them. A power mean lies between the two, and ranks errors better than either.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from treeproof.compute.arrays import Floats
from treeproof.methods.contrast.ensemble import MemberScores, average
from treeproof.methods.encoder.architecture import SHARPNESS, VIEWS, Pool
from treeproof.methods.encoder.members import Opinions
from treeproof.methods.method import Query
from treeproof.methods.predictions import NONE, Predictions

_TINY = 1e-30
# How strongly the weights are pulled towards equal ones, in words of evidence. The simulated
# parse is only one kind of parser, so weights that fit it closely suit real ones less well.
_PRIOR = 100.0
_STEPS = 40


class Answers(NamedTuple):
    """The opinions on some words, and which of their analyses are right."""

    opinions: Opinions
    # By arc and label. A word whose right head is not on the shortlist has none.
    is_right: Tensor

    def chances(self, joint: Tensor) -> Tensor:
        """Return the probability that a distribution gives to each word's right analysis."""
        return _by_word((joint * self.is_right).sum(1), self.opinions)


def decide(opinions: Opinions, pool: Pool, query: Query) -> Predictions:
    joint = pooled(opinions, pool)
    heads = joint.sum(1)
    labels = joint / heads.clamp(min=_TINY)[:, None]
    groups = MemberScores(heads[None].numpy(), labels[None].numpy()), *opinions.members
    members = MemberScores(*map(np.concatenate, zip(*groups, strict=True)))
    # The pool goes in as a first member, and has all of the weight.
    shares = np.eye(len(members.heads), dtype=np.float32)[0]
    out = Predictions.blank(len(opinions.given_tags), query.alternatives, len(shares))
    revisions = query.revisions if query.alternatives else "none"
    average(opinions.arcs, members, shares, opinions.candidates, revisions, out)

    likeliest = opinions.tags.argmax(1)
    is_suspect = (tag_doubts(opinions) >= pool.tag_doubt) & (likeliest != opinions.given_tags)
    out.tag[:] = np.where(is_suspect, likeliest, NONE)
    out.tag_probability[:] = opinions.tags.max(1) * is_suspect
    return out._replace(member_scores=out.member_scores[:, 1:])


def tag_doubts(opinions: Opinions) -> Floats:
    """Return the probability that each word's tag is wrong."""
    given = opinions.given_tags
    doubts: Floats = 1 - opinions.tags[np.arange(len(given)), given] * (given >= 0)
    return doubts


def joints(opinions: Opinions) -> Tensor:
    """Return each arc's probability with each label: by the contrast model, and by each view."""
    theirs, ours = (each.heads[:, :, None] * each.labels for each in opinions.members)
    mixture = (theirs * opinions.contrast_shares[:, None, None]).sum(0, keepdims=True)
    return torch.from_numpy(np.concatenate([mixture, ours]))


def pooled(opinions: Opinions, pool: Pool) -> Tensor:
    powers = joints(opinions).clamp(min=_TINY) ** pool.power
    return _mean(powers, torch.tensor(pool.weights), pool.sharpness / pool.power, opinions)


def fit(samples: Sequence[Answers], with_encoder: bool = True) -> Pool:
    """Return the weights and the sharpness under which the right analyses are likeliest."""
    power = Pool().power
    powers = [joints(each.opinions).clamp(min=_TINY) ** power for each in samples]
    # The logarithms of the weights, and of the sharpness.
    free = torch.zeros(len(VIEWS) + 2, requires_grad=True)
    barred = torch.tensor([0.0] + [0.0 if with_encoder else -torch.inf] * len(VIEWS))
    optimizer = torch.optim.LBFGS([free], max_iter=_STEPS, line_search_fn="strong_wolfe")

    def loss() -> Tensor:
        optimizer.zero_grad()
        weights, exponent = (free[:-1] + barred).softmax(0), free[-1].exp() / power
        total = _PRIOR * free.square().sum() / 2
        for each, own in zip(samples, powers, strict=True):
            chances = each.chances(_mean(own, weights, exponent, each.opinions))
            total = total - chances[chances > 0].log().sum()
        total.backward()
        return total

    optimizer.step(loss)
    contrast, words, tags, tree = (
        round(each, 3) for each in (free[:-1] + barred).softmax(0).tolist()
    )
    sharpness = round(free[-1].exp().clamp(*SHARPNESS).item(), 3)
    return Pool(weights=(contrast, words, tags, tree), sharpness=sharpness)


def _mean(powers: Tensor, weights: Tensor, exponent: Tensor | float, opinions: Opinions) -> Tensor:
    joint = (powers * weights[:, None, None]).sum(0) ** exponent
    totals = _by_word(joint.sum(1), opinions).clamp(min=_TINY)
    return joint / totals[_words(opinions), None]


def _by_word(values: Tensor, opinions: Opinions) -> Tensor:
    """Add up the values of each word's arcs."""
    return values.new_zeros(len(opinions.given_tags)).index_add(0, _words(opinions), values)


def _words(opinions: Opinions) -> Tensor:
    return torch.repeat_interleave(torch.from_numpy(np.diff(opinions.arcs.starts)).long())
