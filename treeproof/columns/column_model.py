"""The model of one column, which finds the cells that the rest of the treebank speaks against."""

from collections.abc import Iterator
from math import exp
from typing import NamedTuple

import numpy as np

from treeproof.columns.combiner import Combiner
from treeproof.columns.counts import NO_VALUE, SHORTLIST, Tallies
from treeproof.columns.reasons import reason
from treeproof.columns.slot_model import SlotModel
from treeproof.columns.slots import Cells, Dispute
from treeproof.columns.traits import Rows, Words
from treeproof.compute.arrays import Floats

_TRAINING_WORDS = 60_000
# Tags are quickly learned, and a longer training goes on to learn the treebank's usual mistakes.
_STEPS, _TAG_STEPS = 600, 160
_BATCH = 2048
# The weight of the view that lacks the word's own supporting traits.
_BLIND_SHARE = 0.4
# A value's usual margin is measured on this many of its words, and smoothed with a few more.
_MEASURED_WORDS, _PRIOR_WORDS = 100, 5
# A value with this many times the votes of any other needs no closer look.
_UNDISPUTED = 3


class SlotDoubt(NamedTuple):
    row: int
    # In nats: how much likelier the suggested value is than the given one.
    margin: float
    model: SlotModel
    value: str
    probability: float
    given_probability: float
    reason: str


class _Verdicts(NamedTuple):
    # By word: the best option other than the given one, and the log-probabilities of the two.
    rivals: Rows
    theirs: Floats
    ours: Floats


class ColumnModel:
    def __init__(self, slots: list[SlotModel]) -> None:
        """The slots share one combiner, so that a rare feature learns from the common ones."""
        self._slots, contexts = slots, slots[0].slot.contexts
        blind = np.array([contexts.supporting.isdisjoint(each) for each in contexts.all])
        self._views = np.ones_like(blind), blind
        random = np.random.default_rng(0)
        share = _TRAINING_WORDS / sum(len(slot.rows) for slot in slots)
        samples = [
            slot.own_tallies(np.flatnonzero(random.random(len(slot.rows)) < share))
            for slot in slots
        ]
        sample = Tallies(*map(np.concatenate, zip(*samples, strict=True)))
        is_tag = slots[0].slot.column in ("upos", "xpos")
        self._combiner = Combiner(sample, self._views, _TAG_STEPS if is_tag else _STEPS)
        self._usual_margins = [*map(self._measure_margins, slots)]

    def doubts(self, words: Words, origins: Rows, source: str | None) -> Iterator[SlotDoubt]:
        for slot, usual in zip(self._slots, self._usual_margins, strict=True):
            cells = slot.cells_of(words, origins)
            for start in range(0, len(cells.rows), _BATCH):
                rows = cells.rows[start : start + _BATCH]
                tallies = slot.tally(cells, rows, origins)
                disputed = _disputed(tallies)
                yield from self._doubts(
                    slot, cells, rows[disputed], tallies.take(disputed), usual, source
                )

    def _doubts(
        self,
        slot: SlotModel,
        cells: Cells,
        rows: Rows,
        tallies: Tallies,
        usual: Floats,
        source: str | None,
    ) -> Iterator[SlotDoubt]:
        rivals, theirs, ours = self._judge(tallies)
        margins = theirs - ours - usual[tallies.values]
        for word in np.flatnonzero(margins > 0).tolist():
            row, options = int(rows[word]), tallies.options[word]
            value = slot.names[tallies.shortlists[word, rivals[word]]]
            counts = options[rivals[word]], tallies.given[word], options.sum(0)
            dispute = Dispute(cells, row, value, *counts)
            if (margin := slot.slot.tempered(float(margins[word]), dispute)) > 0:
                score, given = (round(exp(each[word]), 4) for each in (theirs, ours))
                why = reason(dispute, source) if source else ""
                yield SlotDoubt(row, margin, slot, value, score, given, why)

    def _judge(self, tallies: Tallies) -> _Verdicts:
        full, blind = (self._combiner.log_probabilities(tallies, view) for view in self._views)
        scores = (1 - _BLIND_SHARE) * full + _BLIND_SHARE * blind
        scores -= np.logaddexp.reduce(scores, axis=1, keepdims=True)
        words, given = np.arange(len(scores)), tallies.given_options()
        ours = scores[words, given]
        scores[words, given] = -np.inf
        rivals = scores[:, :SHORTLIST].argmax(1)
        has_rival = tallies.shortlists[words, rivals] != NO_VALUE
        return _Verdicts(rivals, np.where(has_rival, scores[words, rivals], -np.inf), ours)

    def _measure_margins(self, slot: SlotModel) -> Floats:
        """No context predicts some values, such as Typo=Yes, so all their words look wrong.

        Return the average margin against each value, and a last one for values that are new.
        """
        order = np.lexsort((np.random.default_rng(0).random(len(slot.values)), slot.values))
        ranks = np.arange(len(order)) - np.searchsorted(slot.values[order], slot.values[order])
        chosen = order[ranks < _MEASURED_WORDS]
        sums, counts = np.zeros((2, len(slot.names) + 1), np.float32)
        for start in range(0, len(chosen), _BATCH):
            tallies = slot.own_tallies(chosen[start : start + _BATCH])
            _, theirs, ours = self._judge(tallies)
            np.add.at(sums, tallies.values, np.maximum(theirs - ours, 0))
            np.add.at(counts, tallies.values, 1)
        prior = 0.0
        if slot.slot.column == "feats":
            # A feature's rare values are as hard to predict as its others, the commonest aside.
            is_other = np.arange(len(counts)) != np.bincount(slot.values).argmax()
            prior = sums[is_other].sum() / (counts[is_other].sum() + _PRIOR_WORDS)
        smoothed = (sums + _PRIOR_WORDS * prior) / (counts + _PRIOR_WORDS)
        usual: Floats = np.where(counts > _PRIOR_WORDS, smoothed, prior)
        return usual


def _disputed(tallies: Tallies) -> Rows:
    shares = 1 / (tallies.options.sum(1, dtype=np.float32) + 1)
    first, second = ((tallies.options[:, option] * shares).sum(1) for option in (0, 1))
    return np.flatnonzero((tallies.given_options() > 0) | (first < _UNDISPUTED * second))
