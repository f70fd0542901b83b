"""The most that one n-gram can add to the score of a dependent with a given label and tag.

Most labels are rare, so a search for revisions can pass them over without a lookup.
"""

import numpy as np
from numpy.typing import NDArray

from treeproof.compute.count_table import Table, find
from treeproof.compute.kernel import leaf
from treeproof.compute.sequence_hashing import BASE, polynomial, scramble
from treeproof.methods.counts.measures import MOST_IF_ONLY_SIMULATED, Formula
from treeproof.methods.counts.moves import is_word
from treeproof.methods.counts.rules import Rules, rule_of
from treeproof.methods.counts.vocabulary import Integers, Vocabulary

Floats = NDArray[np.float64]

# The columns. The rows are the vocabulary's uses.
BIGRAMS, LONGER = 0, 1


def measure(
    rules: Rules, vocabulary: Vocabulary, table: Table, weights: Floats, longest: int
) -> Floats:
    """Of the treebank's own rules. `weights` lie beside the table's keys."""
    ceilings = np.zeros((len(vocabulary.uses), 2))
    uses = vocabulary.uses_of(rules.tags, rules.labels)
    _raise_ceilings(rules, uses, table, weights, longest, ceilings)
    return ceilings


def under(formula: Formula, ceilings: Floats) -> Floats:
    """Allow for what a formula adds to a weight, and for n-grams that were only simulated."""
    return np.maximum(ceilings + formula.bonus, MOST_IF_ONLY_SIMULATED * formula.extends)


@leaf
def _raise_ceilings(
    rules: Rules, uses: Integers, table: Table, weights: Floats, longest: int, out: Floats
) -> None:
    for word in range(len(uses)):
        if not is_word(rules, word):
            continue
        rule, place = rule_of(rules, rules.heads[word]), rules.places[word]
        for start in range(max(0, place - longest + 1), place + 1):
            ngram = polynomial(rule[start:place])
            for end in range(place, min(start + longest, len(rule))):
                ngram = ngram * BASE + rule[end]
                if end > start:
                    cell = uses[word], BIGRAMS if end == start + 1 else LONGER
                    out[cell] = max(out[cell], weights[find(table, scramble(ngram))])
