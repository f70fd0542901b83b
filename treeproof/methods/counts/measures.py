"""Each count method's score for one element of a rule."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from treeproof.compute.count_table import Counts, Table, count_of, find
from treeproof.compute.kernel import leaf
from treeproof.compute.sequence_hashing import BASE, Key, Keys, polynomial, scramble
from treeproof.methods.counts.counting import arc_keys, leave_out_previous
from treeproof.methods.counts.keys import SAME_LABEL, SAME_TAG, key_among
from treeproof.methods.counts.rules import Rules

NGRAMS, FREQUENCY, WHOLE_RULE, BIGRAM, POS_PAIR = range(5)
BIGRAM_WEIGHTS = {"all": 1.0, "high": 0.0, "wall": 0.01}
# The largest r of `Formula` for an n-gram that was only simulated: a is 0 and s is at least 1.
MOST_IF_ONLY_SIMULATED = 0.5


class Formula(NamedTuple):
    """What an n-gram adds, given its actual count a, its simulated count s and r = (a+1)/(s+1).

    A seen n-gram adds `bonus + a·r`, or just a where it is not `weighted`. One that was only
    simulated adds `r - penalty`, or nothing unless the formula `extends` the grammar.
    """

    weighted: bool
    extends: bool = False
    bonus: float = 0.0
    penalty: float = 0.0


FORMULAS = {
    "0": Formula(weighted=False),
    "A": Formula(weighted=True),
    "B": Formula(weighted=True, extends=True),
    **{f"C{k}": Formula(weighted=True, extends=True, penalty=(k - 1) / k) for k in (1.2, 1.5, 2)},
    "D": Formula(weighted=True, extends=True, penalty=1.0),
    "E": Formula(weighted=True, extends=True, bonus=1.0),
}


class Measure(NamedTuple):
    """All that a kernel needs to score with one count method: the method and its tables."""

    method: int
    table: Table
    # The length of the treebank's longest rule, with START and END. A longer one was never seen.
    longest_rule: int
    # The rest is for n-grams. `simulated` has a count for each key of the table.
    longest: int
    bigram_weight: float
    formula: Formula
    simulated: Counts
    only_simulated: Table
    # A row for each label that was seen with a tag. See `upper_bounds`.
    bounds: NDArray[np.float64]


@leaf
def frequency(table: Table, rule: Keys, label: int) -> float:
    return count_of(table, key_among(polynomial(rule[1:-1]), SAME_LABEL, label))


@leaf
def whole_rule(table: Table, rule: Keys, place: int, label: int, tag: int) -> float:
    elements = rule[1:-1]
    by_label = by_tag = 0
    subrule, power = polynomial(elements[:-1]), Key(1)
    for left_out in range(len(elements) - 1, -1, -1):
        if left_out != place - 1:
            by_label += count_of(table, key_among(subrule, SAME_LABEL, label))
            by_tag += count_of(table, key_among(subrule, SAME_TAG, tag))
        subrule, power = leave_out_previous(elements, left_out, subrule, power)
    return max(by_label, by_tag)


@leaf
def bigram(table: Table, rule: Keys, place: int, label: int, tag: int) -> float:
    by_label = by_tag = 0
    for start in (place - 1, place):
        pair = polynomial(rule[start : start + 2])
        by_label += count_of(table, key_among(pair, SAME_LABEL, label))
        by_tag += count_of(table, key_among(pair, SAME_TAG, tag))
    return max(by_label, by_tag)


@leaf
def pos_pair(table: Table, rules: Rules, word: int, head: int, label: int) -> float:
    with_arc, any_pair = arc_keys(rules, word, head, label)
    return count_of(table, with_arc) / max(1, count_of(table, any_pair))


@leaf
def ngrams(measure: Measure, rule: Keys, place: int, to_beat: float) -> float:
    """Sum the weights of the n-grams that hold a place. A sum below `to_beat` may be too low.

    The table of simulations is large and slow, and an n-gram from it adds little. So it is read
    only where it could change the outcome.
    """
    score = _sum_ngrams(measure, rule, place, False)
    if not measure.formula.extends:
        return score
    most_from_one = max(0.0, MOST_IF_ONLY_SIMULATED - measure.formula.penalty)
    if score + most_from_one * most_holding(measure, rule, place) < to_beat:
        return score
    return _sum_ngrams(measure, rule, place, True)


@leaf
def most_holding(measure: Measure, rule: Keys, place: int) -> int:
    """Return an upper bound on the number of n-grams that hold the place."""
    return min(place + 1, measure.longest) * min(len(rule) - place, measure.longest) - 1


@leaf
def _sum_ngrams(measure: Measure, rule: Keys, place: int, extended: bool) -> float:
    """Grow n-grams outwards from the place. Once one is unknown, so is every longer one."""
    bigrams = longer = 0.0
    up_to_place, power = Key(0), Key(1)
    limit = len(rule)
    for start in range(place, max(-1, place - measure.longest), -1):
        up_to_place += rule[start] * power
        power *= BASE
        ngram = up_to_place
        for end in range(place, min(limit, start + measure.longest)):
            if end > place:
                ngram = ngram * BASE + rule[end]
            if end == start:
                continue
            known, weight = _weigh(measure, scramble(ngram), extended)
            if not known:
                limit = end
                break
            if end == start + 1:
                bigrams += weight
            else:
                longer += weight
        if limit == place:
            break
    return longer + measure.bigram_weight * bigrams


@leaf
def _weigh(measure: Measure, key: Key, extended: bool) -> tuple[bool, float]:
    formula = measure.formula
    index = find(measure.table, key)
    if index >= 0:
        actual = float(measure.table.counts[index])
        if not formula.weighted:
            return True, actual
        return True, formula.bonus + actual * (actual + 1) / (measure.simulated[index] + 1.0)
    simulated = count_of(measure.only_simulated, key) if extended else 0
    return simulated > 0, 1 / (simulated + 1) - formula.penalty
