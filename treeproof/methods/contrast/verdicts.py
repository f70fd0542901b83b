"""From the judges' scores to each word's probability and its likeliest revisions."""

from typing import Literal, NamedTuple

import numpy as np

from treeproof.compute.arrays import Bytes, Flags, Floats, Ints
from treeproof.compute.kernel import step, vectorized
from treeproof.methods.contrast.arcs import Arcs
from treeproof.methods.contrast.arithmetic import ONE, ZERO, softmax
from treeproof.methods.contrast.design import JUDGES, Design

# "all" is for `repair`, which moves a second word where a revision adds a root or a cycle.
Revisions = Literal["none", "tree", "any", "all"]
NONE = -1


class Verdicts(NamedTuple):
    """Columns over the words of some sentences, end to end.

    An analysis is a head and a label up to its ":". Its probability is the sum over the label's
    subtypes, and it is named by the likeliest of them.
    """

    probability: Floats  # That the given analysis is right.
    # (words, alternatives): the likeliest other analyses, best first, then NONE, NONE and 0.
    heads: Ints  # Counted from 1, with 0 for the root.
    labels: Ints  # Positions in `Model.labels`.
    probabilities: Floats
    tag: Ints  # The position in `Model.tags` of a likelier tag, or NONE.
    tag_probability: Floats  # That tag's, or 0.
    opinions: Floats  # (words, judges): `probability` as each of the JUDGES alone has it.

    @classmethod
    def blank(cls, words: int, alternatives: int) -> "Verdicts":
        return cls(
            probability=np.zeros(words, np.float32),
            heads=np.full((words, alternatives), NONE, np.int32),
            labels=np.full((words, alternatives), NONE, np.int32),
            probabilities=np.zeros((words, alternatives), np.float32),
            tag=np.full(words, NONE, np.int32),
            tag_probability=np.zeros(words, np.float32),
            opinions=np.zeros((words, len(JUDGES)), np.float32),
        )

    def part(self, start: int, stop: int) -> "Verdicts":
        """Return a view of these words."""
        return Verdicts._make(column[start:stop] for column in self)


class Votes(NamedTuple):
    """The scores of each of the JUDGES. `decide` turns them into probabilities in place."""

    heads: Floats  # (judges, arcs)
    labels: Floats  # (judges, arcs, labels and padding)


class Ballot(NamedTuple):
    """What there is to choose from."""

    ids: Ints  # By arc: the head, counted within its sentence.
    cycles: Flags  # By arc: whether it closes a cycle.
    given: Ints  # By word: its base label, or UNKNOWN.
    bases: Ints  # By label: its base label, which is the position of the first with that base.
    attested: Bytes  # (2, labels): whether the label may go under a word, and under the root.


def decide(
    design: Design, arcs: Arcs, votes: Votes, ballot: Ballot, revisions: Revisions, out: Verdicts
) -> None:
    """Average the judges' distributions over each word's analyses, and fill in the verdicts."""
    adds_root = ballot.ids == 0
    adds_root[arcs.given] = False
    clashes = adds_root | ballot.cycles
    everything = np.ones_like(clashes)
    barred = {"none": everything, "tree": clashes, "any": adds_root, "all": ~everything}[revisions]
    _normalise(arcs.starts, votes, len(ballot.bases), np.float32(design.sharpness))
    if revisions == "all":
        _defer(arcs.starts, clashes, votes.heads)
    joint = np.empty(votes.labels.shape[2], np.float32)
    shares = np.array([design.shares[judge] for judge in JUDGES], np.float32)
    _tally(arcs.starts, votes, ballot, barred, shares, joint, out)


def suspect_tags(design: Design, scores: Floats, given: Ints, out: Verdicts) -> None:
    """Fill in the likelier tag wherever the model is sure of one."""
    _suspect_tags(scores, given, len(design.tags), np.float32(design.sure_tag), out)


@vectorized
def _normalise(starts: Ints, votes: Votes, count: int, sharpness: np.float32) -> None:
    for judge in range(len(votes.heads)):
        heads, labels = votes.heads[judge], votes.labels[judge]
        for word in range(len(starts) - 1):
            softmax(heads[starts[word] : starts[word + 1]], sharpness)
        for arc in range(len(labels)):
            scores = labels[arc]
            for padding in range(count, len(scores)):
                scores[padding] = np.float32(-1e9)
            softmax(scores, sharpness)


@vectorized
def _defer(starts: Ints, clashes: Flags, heads: Floats) -> None:
    """Let the judges that see the tree take the blind one's word on arcs that clash with it.

    They hold the rest of the tree fixed, and so would always vote those arcs down.
    """
    for judge in range(1, len(heads)):
        blind, context = heads[0], heads[judge]
        for word in range(len(starts) - 1):
            kept = ONE
            for arc in range(starts[word], starts[word + 1]):
                kept -= blind[arc] if clashes[arc] else ZERO
            for arc in range(starts[word], starts[word + 1]):
                context[arc] *= max(kept, ZERO)
                context[arc] += blind[arc] if clashes[arc] else ZERO


@vectorized
def _tally(
    starts: Ints,
    votes: Votes,
    ballot: Ballot,
    barred: Flags,
    shares: Floats,
    joint: Floats,
    out: Verdicts,
) -> None:
    for word in range(len(starts) - 1):
        given, base = starts[word], ballot.given[word]
        for judge in range(len(shares)):
            label, chance = base, ZERO
            while 0 <= label < len(ballot.bases) and ballot.bases[label] == base:
                chance += votes.labels[judge, given, label]
                label += 1
            out.opinions[word, judge] = min(votes.heads[judge, given] * chance, ONE)
            out.probability[word] += shares[judge] * out.opinions[word, judge]
        out.probability[word] = min(out.probability[word], ONE)
        for arc in range(given, starts[word + 1]):
            if barred[arc]:
                continue
            for label in range(len(joint)):
                joint[label] = ZERO
            for judge in range(len(shares)):
                weight = shares[judge] * votes.heads[judge, arc]
                for label in range(len(joint)):
                    joint[label] += weight * votes.labels[judge, arc, label]
            _offer_labels(joint, ballot, arc, base if arc == given else NONE, word, out)


@step
def _offer_labels(
    joint: Floats, ballot: Ballot, arc: int, passed_over: int, word: int, out: Verdicts
) -> None:
    """Offer an arc with each base label but one, by the name of its likeliest subtype."""
    head, bases = ballot.ids[arc], ballot.bases
    attested = ballot.attested[1 if head == 0 else 0]
    total, best = ZERO, NONE
    for label in range(len(bases)):
        total += joint[label]
        if attested[label] and (best == NONE or joint[label] > joint[best]):
            best = label
        if label + 1 == len(bases) or bases[label + 1] != bases[label]:
            if total > out.probabilities[word, -1] and best != NONE and bases[label] != passed_over:
                _insert(head, best, min(total, ONE), word, out)
            total, best = ZERO, NONE


@step
def _insert(head: int, label: int, probability: np.float32, word: int, out: Verdicts) -> None:
    heads, labels, probabilities = out.heads[word], out.labels[word], out.probabilities[word]
    place = len(heads) - 1
    while place > 0 and probabilities[place - 1] < probability:
        heads[place], labels[place] = heads[place - 1], labels[place - 1]
        probabilities[place] = probabilities[place - 1]
        place -= 1
    heads[place], labels[place], probabilities[place] = head, label, probability


@vectorized
def _suspect_tags(scores: Floats, given: Ints, count: int, sure: np.float32, out: Verdicts) -> None:
    for word in range(len(given)):
        chances = scores[word, :count]
        softmax(chances, ONE)
        for tag in range(count):
            if chances[tag] >= sure and tag != given[word]:
                out.tag[word], out.tag_probability[word] = tag, chances[tag]
