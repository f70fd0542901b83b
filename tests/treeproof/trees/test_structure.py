"""Each helper is compared with its definition, on every tree and forest of up to five words."""

from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from treeproof.trees.structure import (
    CrossingIndex,
    ancestors,
    children,
    count_nonprojective,
    find_cycle,
    reattachment_fault,
    top_down,
)


def ids(heads):
    return range(1, len(heads) + 1)


def climb(heads, word):
    """Where the word's heads lead, for as many steps as there are words or up to the root."""
    path = []
    while word and len(path) < len(heads):
        word = heads[word - 1]
        path.append(word)
    return path


def has_cycle(heads):
    return any(0 not in climb(heads, word) for word in ids(heads))


GRAPHS = [heads for size in range(1, 6) for heads in product(range(size + 1), repeat=size)]
FORESTS = [heads for heads in GRAPHS if not has_cycle(heads)]


@st.composite
def long_trees(draw):
    order = draw(st.permutations(range(1, draw(st.integers(6, 70)))))
    heads = {word: draw(st.sampled_from(order[:n] or [0])) for n, word in enumerate(order)}
    return [heads[word] for word in sorted(heads)]


def check_relatives(heads):
    assert children(heads) == [
        [w for w in ids(heads) if heads[w - 1] == h] for h in (0, *ids(heads))
    ]
    for word in (0, *ids(heads)):
        assert list(ancestors(heads, word)) == climb(heads, word)[:-1]
    paths = sorted([*climb(heads, word)[::-1], word] for word in ids(heads))
    assert top_down(children(heads)) == [path[-1] for path in sorted(paths, key=len)]


def check_nonprojective_arcs(heads):
    assert count_nonprojective(heads) == sum(
        any(head not in climb(heads, inner) for inner in range(min(w, head) + 1, max(w, head)))
        for w, head in enumerate(heads, 1)
    )


def check_crossings(heads):
    def cross(one, other):
        (a, b), (c, d) = sorted(one), sorted(other)
        return a < c < b < d or c < a < d < b

    index, step = CrossingIndex(heads), 1 + len(heads) // 8
    for arc in product(ids(heads)[::step], (0, *ids(heads)[::-step])):
        crossed = (word for word, head in enumerate(heads, 1) if cross(arc, (word, head)))
        assert index.first_crossed(*arc) == next(crossed, None)


CHECKS = [check_relatives, check_nonprojective_arcs, check_crossings]


@pytest.mark.parametrize("check", CHECKS)
def test_small_forests(check):
    # Cayley's formula counts the forests.
    assert len(FORESTS) == sum((size + 1) ** (size - 1) for size in range(1, 6))
    for heads in FORESTS:
        check(heads)


@pytest.mark.parametrize("check", CHECKS)
@settings(derandomize=True, max_examples=20, deadline=None)
@given(heads=long_trees())
def test_long_trees(check, heads):
    check(heads)


def test_a_cycle_is_found_whenever_there_is_one():
    for heads in GRAPHS:
        cycle = find_cycle(heads)
        assert bool(cycle) == has_cycle(heads)
        assert all(sorted({*climb(heads, word)}) == cycle for word in cycle)


def test_a_reattachment_is_at_fault_exactly_when_it_adds_a_root_or_a_cycle():
    graphs = [heads for heads in GRAPHS if len(heads) == 4]
    for before, after in product([heads for heads in graphs if not has_cycle(heads)], graphs):
        moves = {
            word: after[word - 1] for word in ids(after) if after[word - 1] != before[word - 1]
        }
        fault = reattachment_fault(before, moves)
        if after.count(0) > before.count(0):
            assert fault == "add a second root"
        else:
            assert fault == ("close a cycle" if has_cycle(after) else None)
