from collections import Counter

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from treeproof.columns.counts import NO_VALUE, SHORTLIST, Counts

WORDS = st.lists(
    st.tuples(st.integers(0, 2), st.integers(0, 4), st.integers(0, 6)), min_size=1, max_size=30
)


def tallies_of(words):
    spread = 0x9E3779B97F4A7C15
    keys = [[(a + 1) * spread % 2**64, (b + 10) * spread % 2**64] for a, b, _ in words]
    own = np.array(keys, np.uint64), np.array([value for *_, value in words], np.int32)
    return Counts(*own).tally(*own, *own)


@given(WORDS)
def test_a_word_is_tallied_from_all_the_others(words):
    tallies = tallies_of(words)
    for row, word in enumerate(words):
        others, shortlist = words[:row] + words[row + 1 :], tallies.shortlists[row].tolist()
        for context in 0, 1:
            counts = Counter(other[2] for other in others if other[context] == word[context])
            listed = [counts[value] for value in shortlist]
            expected = [*listed, counts.total() - sum(listed)]
            assert tallies.options[row, :, context].tolist() == expected
            assert tallies.given[row, context] == counts[word[2]]


@given(WORDS, st.integers(0, 6))
def test_a_shortlist_does_not_give_the_words_own_value_away(words, value):
    changed = [(*words[0][:2], value), *words[1:]]
    assert (tallies_of(words).shortlists[0] == tallies_of(changed).shortlists[0]).all()


def test_a_value_that_no_other_word_has_is_off_the_shortlist():
    tallies = tallies_of([(0, 0, 5), (0, 0, 1), (0, 0, 1), (0, 1, 2)])
    assert tallies.shortlists[0].tolist() == [1, 2, NO_VALUE, NO_VALUE]
    assert tallies.given_options().tolist() == [SHORTLIST, 0, 0, SHORTLIST]
