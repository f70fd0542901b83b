"""Trees as rules in packed arrays.

Every word heads one rule: its dependents and itself in sentence order, between START and END.
So does each sentence's virtual root. Words and virtual roots are nodes, numbered through the batch.
"""

from collections.abc import Sequence
from itertools import repeat
from typing import NamedTuple

import numpy as np

from treeproof.compute.kernel import inline, kernel, leaf
from treeproof.compute.sequence_hashing import END, START, Keys
from treeproof.methods.counts.keys import dependent_symbol, head_symbol
from treeproof.methods.counts.vocabulary import UNKNOWN, VIRTUAL, Integers, Vocabulary
from treeproof.trees.tree import Tree

NO_NODE = -1


class Rules(NamedTuple):
    # For each node. A sentence is the nodes from its virtual root up to its end.
    heads: Integers
    labels: Integers
    tags: Integers
    roots: Integers
    ends: Integers
    # The rule of node n is `symbols[starts[n] : starts[n + 1]]`; `members` has their nodes.
    starts: Integers
    symbols: Keys
    members: Integers
    # Each word's index in the rule of its head.
    places: Integers
    # The leftmost and the rightmost node that each node has an arc with, or itself.
    leftmost: Integers
    rightmost: Integers


def to_rules(trees: Sequence[Tree], vocabulary: Vocabulary, pos: str) -> Rules:
    heads: list[int] = []
    labels: list[str] = []
    tags: list[str] = []
    for tree in trees:
        heads += tree.heads
        labels += tree.deprels
        tags += tree.tags(pos)
    return _to_rules(
        np.fromiter(map(len, trees), np.int64),
        np.array(heads, np.int64),
        np.fromiter(map(vocabulary.label_ids.get, labels, repeat(UNKNOWN)), np.int64),
        np.fromiter(map(vocabulary.tag_ids.get, tags, repeat(UNKNOWN)), np.int64),
    )


@inline
def rule_of(rules: Rules, node: int) -> Keys:
    return rules.symbols[rules.starts[node] : rules.starts[node + 1]]


@kernel
def _to_rules(lengths: Integers, heads: Integers, labels: Integers, tags: Integers) -> Rules:
    nodes = len(heads) + len(lengths)
    slots = 3 * nodes + len(heads)
    rules = Rules(
        heads=np.empty(nodes, np.int64),
        labels=np.empty(nodes, np.int64),
        tags=np.empty(nodes, np.int64),
        roots=np.empty(nodes, np.int64),
        ends=np.empty(nodes, np.int64),
        starts=np.zeros(nodes + 1, np.int64),
        symbols=np.empty(slots, np.uint64),
        members=np.empty(slots, np.int64),
        places=np.empty(nodes, np.int64),
        leftmost=np.empty(nodes, np.int64),
        rightmost=np.empty(nodes, np.int64),
    )
    root = 0
    for sentence, length in enumerate(lengths):
        for node in range(root, root + length + 1):
            word = node - sentence - 1
            rules.heads[node] = NO_NODE if node == root else root + heads[word]
            rules.labels[node] = VIRTUAL if node == root else labels[word]
            rules.tags[node] = VIRTUAL if node == root else tags[word]
            rules.roots[node], rules.ends[node] = root, root + length + 1
        root += length + 1
    _measure_rules(rules)
    _fill_rules(rules, np.zeros(nodes, np.int64))
    return rules


@leaf
def _measure_rules(rules: Rules) -> None:
    for node, head in enumerate(rules.heads):
        rules.leftmost[node] = rules.rightmost[node] = node
        if head != NO_NODE:
            rules.starts[head + 1] += 1
    for node, head in enumerate(rules.heads):
        rules.starts[node + 1] += rules.starts[node] + 3  # START, the head and END
        if head != NO_NODE:
            left, right = min(node, head), max(node, head)
            rules.leftmost[right] = min(rules.leftmost[right], left)
            rules.rightmost[left] = max(rules.rightmost[left], right)


@leaf
def _fill_rules(rules: Rules, filled: Integers) -> None:
    for node, head in enumerate(rules.heads):
        first, last = rules.starts[node], rules.starts[node + 1] - 1
        rules.symbols[first], rules.members[first] = START, rules.roots[node] - 1
        rules.symbols[last], rules.members[last] = END, rules.ends[node]
        filled[node] += 1
        rules.symbols[first + filled[node]] = head_symbol(rules.tags[node])
        rules.members[first + filled[node]] = node
        if head != NO_NODE:
            filled[head] += 1
            slot = rules.starts[head] + filled[head]
            rules.symbols[slot] = dependent_symbol(rules.labels[node], rules.tags[node])
            rules.members[slot] = node
            rules.places[node] = filled[head]
