"""Questions about the shape of a dependency tree.

Each function takes a tree's `heads`, in which `heads[word - 1]` is the head of `word`. Words count
from 1, and 0 is the root. Only `find_cycle` accepts heads that have a cycle.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate
from operator import or_


def children(heads: Sequence[int]) -> list[list[int]]:
    """Return the dependents of each word in ascending order. Those of the root are at index 0."""
    found: list[list[int]] = [[] for _ in range(len(heads) + 1)]
    for word, head in enumerate(heads, 1):
        found[head].append(word)
    return found


def ancestors(heads: Sequence[int], word: int) -> Iterator[int]:
    """Yield the word's head, that word's head and so on, without the root."""
    while word and (word := heads[word - 1]):
        yield word


def top_down(dependents: Sequence[Sequence[int]]) -> list[int]:
    """Return the words in breadth-first order, given the `children` of each."""
    order = list(dependents[0])
    for word in order:
        order += dependents[word]
    return order


def find_cycle(heads: Sequence[int], starts: Iterable[int] | None = None) -> list[int]:
    """Return the words of a cycle in ascending order, or no words if there is none.

    With `starts`, look only at these words and their ancestors.
    """
    # A walk ends at the root, which is first, or at a word with `NO_HEAD`, which indexes the last.
    walked_from = [-1, *[0] * len(heads), -1]
    for start in range(1, len(heads) + 1) if starts is None else starts:
        word = start
        while not walked_from[word]:
            walked_from[word] = start
            word = heads[word - 1]
        if walked_from[word] == start:
            cycle = [word]
            while (word := heads[word - 1]) != cycle[0]:
                cycle.append(word)
            return sorted(cycle)
    return []


def reattachment_fault(heads: Sequence[int], new_heads: Mapping[int, int]) -> str | None:
    """Say how giving these words new heads would break the tree, or return None if it would not.

    The answer completes the sentence "The change would …".
    """
    changed = list(heads)
    for word, head in new_heads.items():
        if not 0 <= head <= len(heads):
            return f"name head {head} in a sentence of {len(heads)} words"
        changed[word - 1] = head
    if changed.count(0) > heads.count(0):
        return "add a second root"
    if find_cycle(changed, new_heads):
        return "close a cycle"
    return None


def count_nonprojective(heads: Sequence[int]) -> int:
    """Count the arcs that span a word which is not below their head."""
    # Each subtree and each span is a set of words, held as one bit for each word.
    subtrees = [1 << word for word in range(len(heads) + 1)]
    for word in reversed(top_down(children(heads))):
        subtrees[heads[word - 1]] |= subtrees[word]
    spans = ((head, (1 << max(w, head)) - (1 << min(w, head))) for w, head in enumerate(heads, 1))
    return sum(bool(span & ~subtrees[head]) for head, span in spans)


class CrossingIndex:
    """Finds the arcs of a tree that a given arc would cross, without a loop over the words.

    A set of arcs is held as an integer, with one bit for each dependent.
    """

    def __init__(self, heads: Sequence[int]) -> None:
        left_ends, right_ends = [0] * (len(heads) + 1), [0] * (len(heads) + 1)
        for word, head in enumerate(heads, 1):
            left, right = (head, word) if head < word else (word, head)
            left_ends[left] |= 1 << word
            right_ends[right] |= 1 << word
        # At each index, the arcs whose left end (or right end) comes before that position.
        self._starts_before = [*accumulate(left_ends, or_, initial=0)]
        self._ends_before = [*accumulate(right_ends, or_, initial=0)]

    def first_crossed(self, word: int, head: int) -> int | None:
        """Return the first word whose arc would cross an arc between `word` and `head`."""
        left, right = sorted((word, head))
        starts_before, ends_before = self._starts_before, self._ends_before
        entering = starts_before[left] & ends_before[right] & ~ends_before[left + 1]
        leaving = starts_before[right] & ~starts_before[left + 1] & ~ends_before[right + 1]
        crossed = entering | leaving
        return (crossed & -crossed).bit_length() - 1 if crossed else None
