"""Correction rules: they change heads, and each change leaves a valid tree."""

from collections.abc import Iterator

from treeproof.projection.rules.mutable_tree import MutableTree
from treeproof.projection.rules.pack import Pack, Rule
from treeproof.projection.rules.punctuation import attach_punctuation

# How far a rule looks for a new head.
REACH = 30


def leaves(tree: MutableTree, pack: Pack) -> set[int]:
    return {word for word in tree.words if pack.first("leaf", tree, word)}


def correct(tree: MutableTree, pack: Pack) -> None:
    """Move all dependents off the leaves, and then run each correction over the sentence."""
    _clear_leaves(tree, leaves(tree, pack))
    for rule in pack.of_kind("correct"):
        if rule.action == "punctuation":
            attach_punctuation(tree, [*rule.words_in(tree)])
            continue
        for word in rule.words_in(tree):
            if rule.action == "head-first":
                _put_head_first(tree, word)
            else:
                _attach(tree, word, rule)


def _clear_leaves(tree: MutableTree, leaves: set[int]) -> None:
    """Give each leaf's dependents to its head. At the root, the nearest one replaces the leaf."""
    [root] = tree.children[0]
    if root in leaves and (others := [word for word in tree.words if word not in leaves]):
        candidates = [word for word in others if tree.heads[word] == root] or others
        tree.attach(root, min(candidates, key=lambda word: abs(word - root)))
    for word in tree.top_down():
        if word in leaves and tree.heads[word]:
            _hand_over(tree, word)


def _hand_over(tree: MutableTree, word: int) -> None:
    for child in tree.children[word].copy():
        tree.attach(child, tree.heads[word])


def _attach(tree: MutableTree, word: int, rule: Rule) -> None:
    if rule.attach:
        found = (h for test in rule.attach for h in _around(tree, word) if test(tree, h, word))
        if (head := next(found, None)) is None:
            return
        tree.attach(word, head)
    if tree.heads[word]:
        tree.label[word] = rule.label or tree.label[word]
        if rule.hand_over:
            _hand_over(tree, word)


def _around(tree: MutableTree, word: int) -> Iterator[int]:
    """Yield the other words, nearest first. Of two at the same distance, the left one is first."""
    last = len(tree.words)
    for distance in range(1, min(REACH, max(word - 1, last - word)) + 1):
        if word - distance > 0:
            yield word - distance
        if word + distance <= last:
            yield word + distance


def _put_head_first(tree: MutableTree, word: int) -> None:
    """If the word precedes its head, make it the head of the two.

    It takes over the old head's dependents that have its own label or stand before it.
    """
    head, label = tree.heads[word], tree.label[word]
    if head > word:
        tree.attach(head, word)
        for child in tree.children[head].copy():
            if tree.label[child] == label or child < word:
                tree.attach(child, word)
