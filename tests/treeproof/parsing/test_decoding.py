import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.trees import is_tree
from treeproof.methods.parsing import CandidateArcs
from treeproof.parsing.decoding import decode


def crosses(heads):
    spans = [sorted(arc) for arc in enumerate(heads, 1)]
    return any(a < c < b < d for (a, b), (c, d) in itertools.permutations(spans, 2))


def decoded(tables, cost):
    """Each table has a row for each word of a sentence, with a score for each head."""
    starts, heads, scores = [0], [], []
    for table in tables:
        for word, row in enumerate(table, 1):
            # The first candidates make a chain, which is a tree.
            own = sorted({*range(len(row))} - {word}, key=lambda head: head != word - 1)
            heads, scores = heads + own, scores + [row[head] for head in own]
            starts.append(len(heads))
    arcs = CandidateArcs(np.int32(starts), np.int32(heads), np.float32(scores))
    bounds = np.int32([0, *itertools.accumulate(map(len, tables))])
    chosen = arcs.heads[decode(arcs, arcs.chances, bounds, cost)].tolist()
    return [chosen[start:end] for start, end in itertools.pairwise(bounds)]


def total(table, heads):
    return sum(row[head] for row, head in zip(table, heads, strict=True))


@st.composite
def tables(draw):
    size = draw(st.integers(1, 5))
    row = st.lists(st.integers(-20, 0), min_size=size + 1, max_size=size + 1)
    return draw(st.lists(row, min_size=size, max_size=size))


@pytest.mark.parametrize("cost", [0, math.inf])
@given(st.lists(tables(), min_size=1, max_size=3))
def test_no_allowed_tree_scores_higher(cost, batch):
    for table, heads in zip(batch, decoded(batch, cost), strict=True):
        every = map(list, itertools.product(range(len(table) + 1), repeat=len(table)))
        allowed = [each for each in every if is_tree(each) and not (cost and crosses(each))]
        assert heads in allowed
        assert total(table, heads) == max(total(table, each) for each in allowed)


def test_a_crossing_arc_must_gain_more_than_its_cost():
    # Word 3 would rather have word 1 as its head, across the root, which gains 2.
    table = [[-50, -50, 0, -50], [0, -50, -50, -50], [-50, 0, -2, -50]]
    assert decoded([table], 1.5) == [[2, 0, 1]]
    assert decoded([table], 2.5) == [[2, 0, 2]]
