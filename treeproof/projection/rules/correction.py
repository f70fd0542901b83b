"""Correction rules: they change heads, and each change leaves a valid tree."""

from collections.abc import Iterator

from treeproof.projection.rules.mutable_tree import Sketch
from treeproof.projection.rules.pack import Pack, Rule
from treeproof.projection.rules.punctuation import attach_punctuation

# How far a rule looks for a new head.
REACH = 30


def leaves(sketch: Sketch, pack: Pack) -> set[int]:
    return {word for word in sketch.words if pack.first("leaf", sketch, word)}


def correct(sketch: Sketch, pack: Pack) -> None:
    """The leaves lose their dependents. Then each correction goes over the sentence in turn."""
    _free(sketch, leaves(sketch, pack))
    for rule in pack.of_kind("correct"):
        if rule.action == "punctuation":
            attach_punctuation(sketch, [*rule.words_in(sketch)])
            continue
        for word in rule.words_in(sketch):
            if rule.action == "head-first":
                _put_head_first(sketch, word)
            else:
                _attach(sketch, word, rule)


def _free(sketch: Sketch, leaves: set[int]) -> None:
    """A leaf's dependents go to its head. At the root, the nearest of them takes its place."""
    [root] = sketch.children[0]
    if root in leaves and (others := [word for word in sketch.words if word not in leaves]):
        heirs = [word for word in others if sketch.heads[word] == root] or others
        sketch.attach(root, min(heirs, key=lambda word: abs(word - root)))
    for word in sketch.top_down():
        if word in leaves and sketch.heads[word]:
            _hand_over(sketch, word)


def _hand_over(sketch: Sketch, word: int) -> None:
    for child in sketch.children[word].copy():
        sketch.attach(child, sketch.heads[word])


def _attach(sketch: Sketch, word: int, rule: Rule) -> None:
    if rule.attach:
        found = (h for test in rule.attach for h in _around(sketch, word) if test(sketch, h, word))
        if (head := next(found, None)) is None:
            return
        sketch.attach(word, head)
    if sketch.heads[word]:
        sketch.label[word] = rule.label or sketch.label[word]
        if rule.hand_over:
            _hand_over(sketch, word)


def _around(sketch: Sketch, word: int) -> Iterator[int]:
    """The other words, nearest first, and the left one of two that are as near."""
    last = len(sketch.words)
    for distance in range(1, min(REACH, max(word - 1, last - word)) + 1):
        if word - distance > 0:
            yield word - distance
        if word + distance <= last:
            yield word + distance


def _put_head_first(sketch: Sketch, word: int) -> None:
    """A word that precedes its head changes places with it, and takes its like along."""
    head, label = sketch.heads[word], sketch.label[word]
    if head > word:
        sketch.attach(head, word)
        for child in sketch.children[head].copy():
            if sketch.label[child] == label or child < word:
                sketch.attach(child, word)
