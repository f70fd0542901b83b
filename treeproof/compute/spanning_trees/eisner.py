"""The best tree with no crossing arcs, by Eisner's algorithm."""

import numpy as np

from treeproof.compute.kernel import kernel
from treeproof.compute.wide_arrays import Floats, Ints

# A span is indexed by the position of its head and by its other end. An open span has an arc
# between the two, and a closed one is a finished half of a subtree.
_CLOSED, _OPEN = 0, 1


def best_projective_tree(scores: Floats) -> Ints:
    """`scores[dependent, head]` has the root at 0. Return the heads of the words 1, 2, 3 …"""
    size = len(scores)
    best, splits = np.zeros((2, size, size)), np.zeros((2, size, size), np.int64)
    _fill(scores, best, splits)
    root = 1 + int(np.argmax(scores[1:, 0] + best[_CLOSED, 1:, 1] + best[_CLOSED, 1:, -1]))
    heads = np.zeros(size, np.int64)
    spans = [(_CLOSED, root, 1), (_CLOSED, root, size - 1)]
    while spans:
        kind, head, end = spans.pop()
        split = int(splits[kind, head, end])
        if kind == _OPEN:
            heads[end] = head
            spans += [(_CLOSED, min(head, end), split), (_CLOSED, max(head, end), split + 1)]
        elif head != end:
            spans += [(_OPEN, head, split), (_CLOSED, split, end)]
    return heads[1:]


@kernel
def _fill(scores: Floats, best: Floats, splits: Ints) -> None:
    for width in range(1, len(scores) - 1):
        for left in range(1, len(scores) - width):
            right = left + width
            top, place = -np.inf, left
            for split in range(left, right):
                joined = best[_CLOSED, left, split] + best[_CLOSED, right, split + 1]
                if joined > top:
                    top, place = joined, split
            best[_OPEN, left, right] = top + scores[right, left]
            best[_OPEN, right, left] = top + scores[left, right]
            splits[_OPEN, left, right] = splits[_OPEN, right, left] = place
            for head, end, step in ((left, right, 1), (right, left, -1)):
                top, place = -np.inf, end
                for split in range(head + step, end + step, step):
                    joined = best[_OPEN, head, split] + best[_CLOSED, split, end]
                    if joined > top:
                        top, place = joined, split
                best[_CLOSED, head, end], splits[_CLOSED, head, end] = top, place
