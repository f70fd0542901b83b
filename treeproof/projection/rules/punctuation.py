"""Attaching punctuation as the UD guidelines do, whichever way the language branches.

A mark belongs to the phrase that it sets off, as high as it can without crossing an arc. The two
marks of a pair share a head, and a mark that ends the sentence belongs to the root.
"""

import unicodedata
from bisect import bisect
from collections.abc import Iterator, Sequence
from itertools import pairwise

from treeproof.projection.rules.mutable_tree import MutableTree
from treeproof.trees.structure import CrossingIndex, count_nonprojective
from treeproof.trees.tree import base_label

# In a tree with more arcs that cross, it is those that are wrong, and the marks should stay.
_MOST_CROSSING = 3
_QUOTES = "\"'"
# Phrases that marks commonly set off, from the least likely to the most.
_SET_OFF = "nmod obl advmod discourse vocative ccomp acl appos advcl parataxis conj".split()


def attach_punctuation(tree: MutableTree, marks: Sequence[int]) -> None:
    movable = {mark for mark in marks if tree.heads[mark] and not tree.children[mark]}
    phrases = _Phrases(tree, movable)
    heads: dict[int, int] = {}
    for opening, closing in _pairs(tree, sorted(movable)):
        if head := phrases.top_between(opening, closing):
            heads[opening] = heads[closing] = head
    for before, after in pairwise([0, *phrases.words, len(tree.heads)]):
        for mark in range(before + 1, after):
            if mark not in heads:
                heads[mark] = phrases.set_off_between(before, after)
            phrases.marked.add(heads[mark])
    for mark, head in heads.items():
        tree.attach(mark, head)
    if 0 < count_nonprojective(tree.heads[1:]) <= _MOST_CROSSING:
        _uncross(tree, sorted(heads), phrases.words)


def _uncross(tree: MutableTree, marks: Sequence[int], words: Sequence[int]) -> None:
    """Where the tree's own arcs cross, a mark's may too. It then goes as high as it can."""
    crossings = CrossingIndex(tree.heads[1:])
    for mark in marks:
        if crossings.first_crossed(mark, tree.heads[mark]):
            place = bisect(words, mark) - (tree.heads[mark] < mark)
            beside = words[min(max(place, 0), len(words) - 1)]
            highest = beside
            for head in beside, *tree.ancestors(beside):
                if crossings.first_crossed(mark, head):
                    break
                highest = head
            tree.attach(mark, highest)


def _pairs(tree: MutableTree, marks: Sequence[int]) -> Iterator[tuple[int, int]]:
    brackets: list[int] = []
    quote = None
    for mark in marks:
        sign = tree.form[mark][:1] or "."
        category = unicodedata.category(sign)
        if sign in _QUOTES or "QUOTATION" in unicodedata.name(sign, ""):
            if quote:
                yield quote, mark
            quote = None if quote else mark
        elif category == "Ps":
            brackets.append(mark)
        elif category == "Pe" and brackets:
            yield brackets.pop(), mark


class _Phrases:
    """The spans of the tree's phrases, without the punctuation marks."""

    def __init__(self, tree: MutableTree, marks: set[int]) -> None:
        self._tree = tree
        self.words = [word for word in tree.words if word not in marks]
        # The phrases that have a mark already.
        self.marked: set[int] = set()
        self._first, self._last = [*range(len(tree.heads))], [*range(len(tree.heads))]
        self._rank = {word: n for n, word in enumerate(tree.top_down()) if word not in marks}
        for word in reversed(self._rank):
            head = tree.heads[word]
            self._first[head] = min(self._first[head], self._first[word])
            self._last[head] = max(self._last[head], self._last[word])

    def top_between(self, start: int, end: int) -> int | None:
        inside = (word for word in range(start, end) if word in self._rank)
        return min(inside, key=self._rank.__getitem__, default=None)

    def set_off_between(self, before: int, after: int) -> int:
        """Choose the head for a mark between these two words."""
        tree = self._tree
        if not before or after == len(tree.heads):
            return tree.children[0][0]
        ending = [w for w in (before, *tree.ancestors(before)) if self._last[w] == before]
        starting = [w for w in (after, *tree.ancestors(after)) if self._first[w] == after]
        if starting and self._kind(starting[-1]) == "conj":
            return starting[-1]
        # A comma that opened a phrase is matched by one that closes it.
        closed = [w for w in ending if w in self.marked and self._kind(w) != "conj"]
        if closed and not (starting and self._kind(starting[-1]) in ("acl", "advcl", "ccomp")):
            return closed[-1]
        return max([*starting[-1:], *ending[-1:]], key=self._likelihood, default=after)

    def _kind(self, word: int) -> str:
        return base_label(self._tree.label[word])

    def _likelihood(self, word: int) -> int:
        kind = self._kind(word)
        return _SET_OFF.index(kind) if kind in _SET_OFF else -1
