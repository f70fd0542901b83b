import pytest

from treeproof.methods.encoder.training import schedule_for


@pytest.mark.parametrize(
    ("words", "effort", "expected"),
    [
        (5_000, 1, (9, 0.15, 0.05)),
        (45_000, 1, (3, 0.15, 0.05)),
        (200_000, 1, (5, 0.25, 0.15)),
        (200_000, 0.5, (2, 0.15, 0.05)),
        (1_000_000, 1, (2, 0.25, 0.15)),
    ],
)
def test_small_and_large_treebanks_are_read_more_often(words, effort, expected):
    assert schedule_for(words, effort) == expected
