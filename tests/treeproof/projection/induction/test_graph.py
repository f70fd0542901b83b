"""From links to a weighted graph, held to plain twins."""

from collections import Counter
from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from tests.support.parallel import parse_of, words_of
from tests.support.trees import trees
from treeproof.formats.alignments import Alignment
from treeproof.projection.induction import graph
from treeproof.projection.links import grow_diag_final_and, weigh
from treeproof.projection.pairs import Pair

PLACES = st.tuples(st.integers(0, 4), st.integers(0, 4))
AROUND = ((-1, 0), (0, -1), (1, 0), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1))


def by_sweeps(forward, reverse):
    links, before = forward & reverse, None

    def is_free(link):
        return [all(link[side] != other[side] for other in links) for side in (0, 1)]

    while links != before:
        before = {*links}
        for source, target, (down, right) in product(range(5), range(5), AROUND):
            near = source + down, target + right
            if (source, target) in links and near in forward | reverse and any(is_free(near)):
                links.add(near)
    for link in (*sorted(forward), *sorted(reverse)):
        if all(is_free(link)):
            links.add(link)
    return links


@given(st.sets(PLACES, max_size=4), st.sets(PLACES, max_size=6), st.sets(PLACES, max_size=6))
def test_grow_diag_final_and_is_that_of_plain_sweeps(both, forward, reverse):
    directions = both | forward, both | reverse
    assert grow_diag_final_and(*directions) == by_sweeps(*directions)


def test_a_link_weighs_as_many_sets_as_hold_it():
    # 1-0 grows from 0-0, and 4-4 joins two free words. 4-0 finds its words taken.
    forward = Alignment(frozenset({(0, 0), (4, 4)}), possible=frozenset({(2, 2)}))
    reverse = Alignment(frozenset({(0, 0), (1, 0), (4, 0)}))
    assert weigh(forward, reverse) == [(0, 0, 3), (1, 0, 2), (2, 2, 1), (4, 0, 1), (4, 4, 2)]
    assert weigh(forward, reverse, weighted=False) == [(0, 0, 3)]


def test_a_word_keeps_its_eight_heaviest_links():
    everything = Alignment(frozenset((0, n) for n in range(12)))
    links = weigh(everything, Alignment(frozenset({(0, 11)})))
    assert (len(links), links[-1]) == (8, (0, 11, 3))


def arcs(source, words, links):
    parse = parse_of(source)
    pair = Pair(words_of("w/X " * len(parse.heads)), parse, words_of("w/X " * words), links)
    *columns, names = graph.project(pair)
    return {(h, d, names[label]): weight for h, d, label, weight in zip(*columns, strict=True)}


def test_two_source_arcs_that_give_one_target_arc_count_twice():
    found = arcs("3:amod 3:amod 0:root", 2, [(0, 0, 2), (1, 0, 2), (2, 1, 3)])
    assert found == {(2, 1, "amod"): 2 + 3 + 2 * 2 * 3 * 2, (0, 1, "root"): 3, (0, 2, "root"): 24}


@given(trees(labels="ab", longest=5), st.dictionaries(PLACES, st.integers(1, 3)))
def test_the_graph_is_that_of_the_formula(tree, weights):
    source = [(int(word.split("/")[2]), word[-1]) for word in tree.split()]
    links = sorted((s, t, w) for (s, t), w in weights.items() if s < len(source))
    weight = Counter({(0, 0): 3} | {(s + 1, t + 1): w for s, t, w in links})
    paths = Counter(
        ((head, word, label), weight[own, word], weight[governor, head])
        for own, (governor, label) in enumerate(source, 1)
        for head, word in product(range(6), range(1, 6))
        if head != word and bool(head) == bool(governor)
    )
    expected = {}
    for (arc, w_d, w_g), f in paths.items():
        if w_d or w_g:
            expected[arc] = max(expected.get(arc, 0), w_d + w_g + 2 * w_d * w_g * f)
    assert arcs(" ".join(f"{head}:{label}" for head, label in source), 5, links) == expected


def test_only_an_arc_with_both_ends_linked_may_leave_the_window():
    found = arcs("2:obj 0:root", 100, [(0, 0, 3), (1, 99, 3)])
    assert [(h, d) for h, d, _ in found if h and abs(h - d) > 40] == [(100, 1)]
