"""What is counted in a treebank. Each kernel emits the keys of the nodes from `first` to `last`."""

import numpy as np

from treeproof.compute.count_table import emit
from treeproof.compute.kernel import kernel, leaf
from treeproof.compute.sequence_hashing import BASE, Key, Keys, polynomial, scramble
from treeproof.methods.counts.keys import (
    ANY_PAIR,
    HEAD_LEFT,
    HEAD_RIGHT,
    SAME_LABEL,
    SAME_TAG,
    dependent_symbol,
    key_among,
    pair_key,
)
from treeproof.methods.counts.moves import MOST_HEADS, is_word, open_place, other_heads
from treeproof.methods.counts.rules import Rules, rule_of
from treeproof.methods.counts.vocabulary import LabelsByTag


@leaf
def ngram_keys(rules: Rules, longest: int, first: int, last: int, out: Keys) -> int:
    emitted = 0
    for node in range(first, last):
        rule = rule_of(rules, node)
        for start in range(len(rule) - 1):
            ngram = rule[start]
            for end in range(start + 1, min(start + longest, len(rule))):
                ngram = ngram * BASE + rule[end]
                emitted = emit(out, emitted, scramble(ngram))
    return emitted


@leaf
def rule_keys(rules: Rules, first: int, last: int, out: Keys) -> int:
    emitted = 0
    for node in range(first, last):
        elements = polynomial(rule_of(rules, node)[1:-1])
        emitted = emit(out, emitted, key_among(elements, SAME_LABEL, rules.labels[node]))
    return emitted


@leaf
def subrule_keys(rules: Rules, first: int, last: int, out: Keys) -> int:
    """Emit each rule once for each element that can be left out of it.

    Equal neighbours give the same subrule twice, and both count as evidence.
    """
    emitted = 0
    for node in range(first, last):
        elements = rule_of(rules, node)[1:-1]
        subrule, power = polynomial(elements[:-1]), Key(1)
        for left_out in range(len(elements) - 1, -1, -1):
            emitted = _emit_comparable(rules, node, subrule, out, emitted)
            subrule, power = leave_out_previous(elements, left_out, subrule, power)
    return emitted


@leaf
def leave_out_previous(elements: Keys, left_out: int, subrule: Key, power: Key) -> tuple[Key, Key]:
    """Step from the subrule without one element to the subrule without the element before it."""
    return subrule + (elements[left_out] - elements[left_out - 1]) * power, power * BASE


@leaf
def bigram_keys(rules: Rules, first: int, last: int, out: Keys) -> int:
    emitted = 0
    for node in range(first, last):
        rule = rule_of(rules, node)
        for start in range(len(rule) - 1):
            bigram = polynomial(rule[start : start + 2])
            emitted = _emit_comparable(rules, node, bigram, out, emitted)
    return emitted


@leaf
def _emit_comparable(rules: Rules, node: int, sequence: Key, out: Keys, emitted: int) -> int:
    emitted = emit(out, emitted, key_among(sequence, SAME_LABEL, rules.labels[node]))
    return emit(out, emitted, key_among(sequence, SAME_TAG, rules.tags[node]))


@leaf
def pair_keys(rules: Rules, first: int, last: int, out: Keys) -> int:
    emitted = 0
    for node in range(first, last):
        for left in range(rules.roots[node], node):
            emitted = emit(out, emitted, pair_key(rules.tags[left], rules.tags[node], ANY_PAIR, 0))
        if is_word(rules, node):
            arc, _ = arc_keys(rules, node, rules.heads[node], rules.labels[node])
            emitted = emit(out, emitted, arc)
    return emitted


@leaf
def arc_keys(rules: Rules, word: int, head: int, label: int) -> tuple[Key, Key]:
    """Return the key of the two words' POS pair with this arc, and the key of the pair alone."""
    left, right = rules.tags[min(word, head)], rules.tags[max(word, head)]
    direction = HEAD_LEFT if head < word else HEAD_RIGHT
    return pair_key(left, right, direction, label), pair_key(left, right, ANY_PAIR, 0)


@kernel
def simulated_keys(
    rules: Rules, seen: LabelsByTag, longest: int, first: int, last: int, out: Keys
) -> int:
    """Emit the n-grams that would hold a word if it were moved, with each label of its tag."""
    emitted = 0
    heads = np.empty(MOST_HEADS, np.int64)
    for word in range(first, last):
        if not is_word(rules, word):
            continue
        tag = rules.tags[word]
        scratch = np.empty(rules.ends[word] - rules.roots[word] + 2, np.uint64)
        for head in heads[: other_heads(rules, word, heads)]:
            rule, place = open_place(rules, word, head, scratch)
            for label in seen.labels[seen.starts[tag] : seen.starts[tag + 1]]:
                rule[place] = dependent_symbol(label, tag)
                emitted = _emit_holding(rule, place, longest, out, emitted)
    return emitted


@leaf
def _emit_holding(rule: Keys, place: int, longest: int, out: Keys, emitted: int) -> int:
    for start in range(max(0, place - longest + 1), place + 1):
        ngram = polynomial(rule[start:place])
        for end in range(place, min(start + longest, len(rule))):
            ngram = ngram * BASE + rule[end]
            if end > start:
                emitted = emit(out, emitted, scramble(ngram))
    return emitted
