"""Averaging the members of the ensemble into each word's probability and likeliest revisions."""

from typing import NamedTuple

import numpy as np

from treeproof.compute.arrays import Bytes, Flags, Floats, Ints
from treeproof.compute.kernel import step, vectorized
from treeproof.methods.contrast.architecture import Architecture
from treeproof.methods.contrast.arcs import Arcs
from treeproof.methods.contrast.arithmetic import ONE, ZERO, softmax
from treeproof.methods.method import Revisions
from treeproof.methods.predictions import NONE, Predictions


class MemberScores(NamedTuple):
    """The scores of each member. `normalise` turns them into probabilities in place."""

    heads: Floats  # (members, arcs)
    labels: Floats  # (members, arcs, labels and padding)


class Candidates(NamedTuple):
    """The heads and labels that each word may be given."""

    ids: Ints  # By arc: the head, counted within its sentence.
    cycles: Flags  # By arc: whether it closes a cycle.
    given: Ints  # By word: its base label, or UNKNOWN.
    bases: Ints  # By label: its base label, which is the position of the first with that base.
    attested: Bytes  # (2, labels): whether the label may go under a word, and under the root.

    def added_roots(self, arcs: Arcs) -> Flags:
        adds_root: Flags = self.ids == 0
        adds_root[arcs.given] = False
        return adds_root

    def clashes(self, arcs: Arcs) -> Flags:
        """Mark the arcs that would not leave a valid tree."""
        return self.added_roots(arcs) | self.cycles


def decide(
    architecture: Architecture,
    arcs: Arcs,
    members: MemberScores,
    candidates: Candidates,
    revisions: Revisions,
    out: Predictions,
) -> None:
    """Average the members' distributions over each word's analyses, and fill in the predictions."""
    normalise(arcs.starts, members, len(candidates.bases), np.float32(architecture.sharpness))
    if revisions == "all":
        defer_to_blind(arcs.starts, candidates.clashes(arcs), members.heads)
    average(arcs, members, architecture.member_shares, candidates, revisions, out)


def average(
    arcs: Arcs,
    members: MemberScores,
    shares: Floats,
    candidates: Candidates,
    revisions: Revisions,
    out: Predictions,
) -> None:
    """Fill in the predictions from members whose scores are probabilities already."""
    if revisions == "tree":
        barred = candidates.clashes(arcs)
    elif revisions == "any":
        barred = candidates.added_roots(arcs)
    else:
        barred = np.full(len(arcs.words), revisions == "none")
    joint = np.empty(members.labels.shape[2], np.float32)
    _combine(arcs.starts, members, candidates, barred, shares, joint, out)


def suspect_tags(architecture: Architecture, scores: Floats, given: Ints, out: Predictions) -> None:
    """Fill in the likelier tag wherever the model is sure of one."""
    _suspect_tags(scores, given, len(architecture.tags), np.float32(architecture.sure_tag), out)


@vectorized
def normalise(starts: Ints, members: MemberScores, count: int, sharpness: np.float32) -> None:
    """Turn the scores of the heads, and those of the `count` labels, into probabilities."""
    for member in range(len(members.heads)):
        heads, labels = members.heads[member], members.labels[member]
        for word in range(len(starts) - 1):
            softmax(heads[starts[word] : starts[word + 1]], sharpness)
        for arc in range(len(labels)):
            scores = labels[arc]
            for padding in range(count, len(scores)):
                scores[padding] = np.float32(-1e9)
            softmax(scores, sharpness)


@vectorized
def defer_to_blind(starts: Ints, clashes: Flags, heads: Floats) -> None:
    """Let the members that see the tree adopt the blind one's scores for arcs that clash with it.

    They hold the rest of the tree fixed, and so would always reject those arcs.
    """
    for member in range(1, len(heads)):
        blind, context = heads[0], heads[member]
        for word in range(len(starts) - 1):
            kept = ONE
            for arc in range(starts[word], starts[word + 1]):
                kept -= blind[arc] if clashes[arc] else ZERO
            for arc in range(starts[word], starts[word + 1]):
                context[arc] *= max(kept, ZERO)
                context[arc] += blind[arc] if clashes[arc] else ZERO


@vectorized
def _combine(
    starts: Ints,
    members: MemberScores,
    candidates: Candidates,
    barred: Flags,
    shares: Floats,
    joint: Floats,
    out: Predictions,
) -> None:
    for word in range(len(starts) - 1):
        given, base = starts[word], candidates.given[word]
        for member in range(len(shares)):
            label, chance = base, ZERO
            while 0 <= label < len(candidates.bases) and candidates.bases[label] == base:
                chance += members.labels[member, given, label]
                label += 1
            out.member_scores[word, member] = min(members.heads[member, given] * chance, ONE)
            out.scores[word] += shares[member] * out.member_scores[word, member]
        out.scores[word] = min(out.scores[word], ONE)
        for arc in range(given, starts[word + 1]):
            if barred[arc]:
                continue
            for label in range(len(joint)):
                joint[label] = ZERO
            for member in range(len(shares)):
                weight = shares[member] * members.heads[member, arc]
                for label in range(len(joint)):
                    joint[label] += weight * members.labels[member, arc, label]
            _offer_labels(joint, candidates, arc, base if arc == given else NONE, word, out)


@step
def _offer_labels(
    joint: Floats, candidates: Candidates, arc: int, passed_over: int, word: int, out: Predictions
) -> None:
    """Propose an arc with each base label but one. Each is named by its likeliest subtype."""
    head, bases = candidates.ids[arc], candidates.bases
    attested = candidates.attested[1 if head == 0 else 0]
    total, best = ZERO, NONE
    for label in range(len(bases)):
        total += joint[label]
        if attested[label] and (best == NONE or joint[label] > joint[best]):
            best = label
        if label + 1 == len(bases) or bases[label + 1] != bases[label]:
            if (
                total > out.revision_scores[word, -1]
                and best != NONE
                and bases[label] != passed_over
            ):
                _insert(head, best, min(total, ONE), word, out)
            total, best = ZERO, NONE


@step
def _insert(head: int, label: int, probability: np.float32, word: int, out: Predictions) -> None:
    heads, labels, probabilities = out.heads[word], out.labels[word], out.revision_scores[word]
    place = len(heads) - 1
    while place > 0 and probabilities[place - 1] < probability:
        heads[place], labels[place] = heads[place - 1], labels[place - 1]
        probabilities[place] = probabilities[place - 1]
        place -= 1
    heads[place], labels[place], probabilities[place] = head, label, probability


@vectorized
def _suspect_tags(
    scores: Floats, given: Ints, count: int, sure: np.float32, out: Predictions
) -> None:
    for word in range(len(given)):
        chances = scores[word, :count]
        softmax(chances, ONE)
        for tag in range(count):
            if chances[tag] >= sure and tag != given[word]:
                out.tag[word], out.tag_probability[word] = tag, chances[tag]
