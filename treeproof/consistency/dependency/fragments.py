"""An occurrence of a nucleus in readable form: its pattern, its text and its rating."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from treeproof.consistency.dependency.occurrences import LABEL, LONGEST_REACH, PAIR, REACH, YIELD
from treeproof.consistency.disagreements import Rating
from treeproof.consistency.patterns import GAP, WORD, Pattern
from treeproof.trees.tree import Tree

# These are the ranks of the kinds of disagreement. A short phrase shows a disagreement best, so it
# ranks by its length. A long one would make a group of its own, so it comes last.
_SHORT = 6
_PHRASE_LABEL, _WORD_LABEL, _PAIR, _REACH, _LONG = 10, 11, 12, 100, 10_000


class Fragment(NamedTuple):
    """The analysis of a string of words. A step is the offset from a word to its head."""

    tags: Sequence[str]
    labels: Sequence[str]
    steps: Sequence[int]

    @classmethod
    def of(cls, tree: Tree, pos: str, start: int, end: int) -> "Fragment":
        steps = [head and head - word for word, head in enumerate(tree.heads[start:end], start + 1)]
        return cls(tree.tags(pos)[start:end], tree.deprels[start:end], steps)

    @property
    def top(self) -> int:
        return _top(self.steps, 0, len(self.steps) - 1)

    def anchors(self, kind: int) -> Sequence[int]:
        return anchors_of(kind, self.steps, 0, len(self.steps) - 1)

    def pattern(self, kind: int) -> Pattern:
        """Write each word as word/TAG/head/label, with heads counted among the words shown."""
        if kind == LABEL:
            return (f"{self.labels[self.top]}({WORD})",)
        numbers = {word: number for number, word in enumerate(self.anchors(kind), 1)}
        pieces = []
        for word in numbers:
            head = numbers.get(word + self.steps[word]) if self.steps[word] else None
            arc = f"/{head}/{self.labels[word]}" if head else ""
            pieces.append(f"{WORD}/{self.tags[word]}{arc}")
        return tuple(pieces)

    def may_be_same_phrase(self, other: "Fragment", kind: int) -> bool:
        """Tell whether the two fragments may be analyses of the same phrase.

        If their top words differ in both position and tag, they are taken for different phrases.
        """
        if kind not in (YIELD, PAIR):
            return True
        top, others = (
            each.top if kind == YIELD else -(each.steps[0] == len(each.steps) - 1)
            for each in (self, other)
        )
        return top == others or self.tags[top] == other.tags[others]


def anchors_of(kind: int, steps: Sequence[int], first: int, last: int) -> Sequence[int]:
    """Return the words that the pattern of an occurrence describes, as positions in `steps`."""
    if kind == YIELD:
        return range(first, last + 1)
    return (_top(steps, first, last),) if kind == LABEL else (first, last)


def _top(steps: Sequence[int], first: int, last: int) -> int:
    """Return the first of these words whose head is not among them."""
    for word in range(first, last):
        if not (steps[word] and first <= word + steps[word] <= last):
            return word
    return last


def check_of(kind: int) -> str:
    return "external" if kind == LABEL else "internal"


def text_of(kind: int, words: Sequence[str]) -> str:
    longest = {PAIR: 2, REACH: LONGEST_REACH}.get(kind, len(words))
    return f"{words[0]}{GAP}{words[-1]}" if len(words) > longest else " ".join(words)


def context_of(kind: int, forms: Sequence[str], heads: Sequence[int], top: int) -> str | None:
    """Say where the phrase stands relative to its head. `top` is its top word's position."""
    if kind != LABEL or not heads[top]:
        return None
    return f'{"after" if heads[top] <= top else "before"} its head "{forms[heads[top] - 1]}"'


@cache
def rating_of(kind: int, length: int) -> Rating:
    prior = 1 - 0.8**length
    if kind == YIELD:
        return Rating(length if length <= _SHORT else _LONG + length, prior)
    if kind == LABEL:
        return Rating(_PHRASE_LABEL, prior, True) if length > 1 else Rating(_WORD_LABEL, prior)
    return Rating(_REACH + length, prior) if kind == REACH else Rating(_PAIR, 0.2)
