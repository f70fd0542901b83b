"""Questions about the shape of a dependency tree.

Each function takes a tree's `heads`, in which `heads[word - 1]` is the head of `word`. Words count
from 1, and 0 is the root. Only `find_cycle` accepts heads that have a cycle.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence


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
    walked_from = [-1] + [0] * len(heads)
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
