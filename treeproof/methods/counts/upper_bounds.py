"""Upper bounds on what one n-gram can add to the score of a word with a given label and tag.

Most labels are rare, so a search for revisions can skip them without a lookup.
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

# The columns of the bounds. There is a row for each of the vocabulary's pairs of tag and label.
BIGRAMS, LONGER = 0, 1


def find_bounds(
    rules: Rules, vocabulary: Vocabulary, table: Table, weights: Floats, longest: int
) -> Floats:
    """Find the bounds in the treebank's own rules. `weights` has one for each key of the table."""
    bounds = np.zeros((len(vocabulary.uses), 2))
    uses = vocabulary.uses_of(rules.tags, rules.labels)
    _raise_bounds(rules, uses, table, weights, longest, bounds)
    return bounds


def under(formula: Formula, bounds: Floats) -> Floats:
    """Raise the bounds to allow for a formula's bonus, and for n-grams that are only simulated."""
    return np.maximum(bounds + formula.bonus, MOST_IF_ONLY_SIMULATED * formula.extends)


@leaf
def _raise_bounds(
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
