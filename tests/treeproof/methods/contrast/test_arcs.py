import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tests.treeproof.methods.contrast.samples import floats, heads, seeded, with_heads
from treeproof.methods.contrast.arcs import DISTANCES, Arcs, Pointer, shortlist, weigh
from treeproof.methods.contrast.words import encode


def plain_class(word, head):
    band = 1 + sum(
        abs(head - word) > top for top in (1, 2, 3, 4, 5, 6, 7, 9, 11, 14, 18, 24, 32, 48)
    )
    return 2 * band - (head < word) if head else 0


@seeded
@given(heads(longest=60), st.sampled_from([1, 3, 100]))
def test_the_pointer_weighs_the_given_head_the_root_and_those_within_reach(given_heads, reach):
    random, rows = np.random.default_rng(0), len(given_heads) + 1
    pointer = Pointer(*floats(random, 2, rows, 32) / 2, floats(random, rows, DISTANCES))
    arcs = weigh(encode([with_heads(given_heads)], "upos"), pointer, reach)
    for word, head in enumerate(given_heads, 1):
        own = slice(arcs.starts[word - 1], arcs.starts[word])
        others = [
            h for h in range(rows) if h not in (word, head) and (not h or abs(h - word) <= reach)
        ]
        assert arcs.heads[own].tolist() == [head, *others]
        weights = np.exp(
            [
                pointer.wants[word] @ pointer.offers[h]
                + pointer.distances[word, plain_class(word, h)]
                for h in (head, *others)
            ]
        )
        np.testing.assert_allclose(arcs.chances[own], weights / weights.sum(), atol=1e-4)


chances = st.lists(st.integers(0, 8).map(lambda eighths: eighths / 8), min_size=1, max_size=9)


@seeded
@given(st.lists(chances, min_size=1), st.integers(1, 5), st.sampled_from([0, 0.25]))
def test_a_shortlist_keeps_the_given_head_and_the_likeliest_rivals(words, rivals, least):
    starts = np.cumsum([0, *map(len, words)], dtype=np.int32)
    numbers = np.concatenate([np.arange(len(word), dtype=np.int32) for word in words])
    kept = shortlist(
        Arcs(starts, numbers, numbers, np.concatenate(words, dtype="f")), rivals, least
    )
    for word, own in zip(words, np.split(kept.heads, kept.starts[1:-1]), strict=True):
        likely = [arc for arc in range(1, len(word)) if word[arc] >= least]
        assert own.tolist() == [0, *sorted(likely, key=word.__getitem__, reverse=True)[:rivals]]
