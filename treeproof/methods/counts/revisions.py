"""Scoring every word, and looking for the relabelling or the move that scores best."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from treeproof.compute.kernel import kernel, leaf
from treeproof.compute.sequence_hashing import Keys
from treeproof.methods.counts import measures
from treeproof.methods.counts.keys import dependent_symbol
from treeproof.methods.counts.measures import Measure
from treeproof.methods.counts.moves import (
    MOST_HEADS,
    is_word,
    mark_subtree,
    open_place,
    other_heads,
)
from treeproof.methods.counts.rules import NO_NODE, Rules, rule_of
from treeproof.methods.counts.upper_bounds import BIGRAMS, LONGER
from treeproof.methods.counts.vocabulary import BELOW_ROOT, ON_ROOT, Integers, LabelsByTag

TREE, ANY, NONE = range(3)
REVISIONS = {"tree": TREE, "any": ANY, "none": NONE}

# Scores are rounded to eight decimals, so that the order of a sum does not change its result.
_PRECISION = 1e8


class Scores(NamedTuple):
    """For each word: its score, and its best revision. The head is -1 where none scores higher."""

    scores: NDArray[np.float64]
    heads: Integers
    labels: Integers
    revised_scores: NDArray[np.float64]


@kernel
def score_words(measure: Measure, rules: Rules, seen: LabelsByTag, revisions: int) -> Scores:
    """Score every word. The result has a row for each node, including the virtual roots."""
    nodes = len(rules.heads)
    out = Scores(
        np.zeros(nodes), np.empty(nodes, np.int64), np.zeros(nodes, np.int64), np.zeros(nodes)
    )
    heads, scratch = np.empty(MOST_HEADS, np.int64), np.empty(nodes + 3, np.uint64)
    below, stack = np.zeros(nodes, np.int64), np.empty(nodes, np.int64)
    for word in range(nodes):
        out.heads[word] = NO_NODE
        if not is_word(rules, word):
            continue
        head, label = rules.heads[word], rules.labels[word]
        rule, place = rule_of(rules, head), rules.places[word]
        score = _score(measure, rules, word, head, label, rule, place, -np.inf)
        out.scores[word] = out.revised_scores[word] = score
        if revisions == NONE:
            continue
        if revisions == TREE:
            mark_subtree(rules, word, below, stack)
        _try_labels(measure, rules, seen, revisions, word, head, scratch, out)
        for other in heads[: other_heads(rules, word, heads)]:
            # No revision adds a root, and only `any` may add a cycle.
            if is_word(rules, other) and below[other] != word:
                _try_labels(measure, rules, seen, revisions, word, other, scratch, out)
    return out


@leaf
def _try_labels(
    measure: Measure,
    rules: Rules,
    seen: LabelsByTag,
    revisions: int,
    word: int,
    head: int,
    scratch: Keys,
    out: Scores,
) -> None:
    tag = rules.tags[word]
    level = BELOW_ROOT if is_word(rules, head) else ON_ROOT
    rule, place = open_place(rules, word, head, scratch)
    # Two of the n-grams that hold the word are bigrams.
    longer = measures.most_holding(measure, rule, place) - 2
    for use in range(seen.starts[tag], seen.starts[tag + 1]):
        if revisions == TREE and not seen.seen[use] & level:
            continue
        label, best = seen.labels[use], out.revised_scores[word]
        if measure.method == measures.NGRAMS:
            bigrams = 2 * measure.bigram_weight * measure.bounds[use, BIGRAMS]
            if bigrams + longer * measure.bounds[use, LONGER] < best:
                continue
        rule[place] = dependent_symbol(label, tag)
        score = _score(measure, rules, word, head, label, rule, place, best)
        if score > best:
            out.revised_scores[word] = score
            out.heads[word], out.labels[word] = head - rules.roots[word], label


@leaf
def _score(
    measure: Measure,
    rules: Rules,
    word: int,
    head: int,
    label: int,
    rule: Keys,
    place: int,
    to_beat: float,
) -> float:
    """Return the score of a word that stands at `place` in the rule of `head`."""
    table, method = measure.table, measure.method
    if method == measures.NGRAMS:
        score = measures.ngrams(measure, rule, place, to_beat)
    elif method in (measures.FREQUENCY, measures.WHOLE_RULE) and len(rule) > measure.longest_rule:
        score = 0.0
    elif method == measures.FREQUENCY:
        score = measures.frequency(table, rule, rules.labels[head])
    elif method == measures.WHOLE_RULE:
        score = measures.whole_rule(table, rule, place, rules.labels[head], rules.tags[head])
    elif method == measures.BIGRAM:
        score = measures.bigram(table, rule, place, rules.labels[head], rules.tags[head])
    else:
        score = measures.pos_pair(table, rules, word, head, label)
    return float(np.floor(score * _PRECISION + 0.5) / _PRECISION)
