import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.encoder import tiny
from treeproof.methods.encoder.pieces import Splitter
from treeproof.methods.encoder.pretrained import convert
from treeproof.methods.encoder.source import find

UNKNOWN, OPENING, CLOSING = 1, 2, 3


@pytest.fixture(scope="module")
def splitter(encoder):
    return Splitter(convert(find(str(encoder))))


@given(
    st.lists(
        st.text(max_size=20) | st.text("ab", min_size=5, max_size=200), min_size=1, max_size=80
    )
)
def test_each_word_is_in_order_in_windows_that_fit(splitter, forms):
    windows = list(splitter.windows(forms))
    words = [word for window in windows for word in window.words if word]
    assert words == sorted(words)
    assert all(1 <= words.count(word) <= 8 for word in range(1, len(forms) + 1))
    for pieces, own in windows:
        assert len(own) == len(pieces) <= tiny.POSITIONS
        assert (pieces[0], pieces[-1], own[0], own[-1]) == (OPENING, CLOSING, 0, 0)


def test_a_later_window_starts_with_the_end_of_the_one_before(splitter):
    first, second, _ = splitter.windows(tiny.TOOLS[:100])
    # Of its 64 pieces, a window has 8 at each end as context.
    assert second.words == [0] * 9 + [*range(49, 97)] + [0] * 5
    assert second.pieces[1:9] == first.pieces[41:49]


def test_a_word_that_is_spelled_like_a_special_piece_is_only_text(splitter):
    [window] = splitter.windows(["[SEP]", "[CLS]"])
    assert not {OPENING, CLOSING} & {*window.pieces[1:-1]}


def test_a_word_with_no_pieces_is_unknown(splitter):
    assert [*splitter.windows(["\u200b"])] == [([OPENING, UNKNOWN, CLOSING], [0, 1, 0])]
