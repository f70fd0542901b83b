"""Questions about the shape of a tree."""

from collections.abc import Sequence


def find_cycle(heads: Sequence[int]) -> list[int]:
    """The words of a cycle in ascending order, or no words if there is none."""
    walked_from = [-1] + [0] * len(heads)
    for start in range(1, len(heads) + 1):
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
