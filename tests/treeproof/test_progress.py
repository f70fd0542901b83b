import pytest

from treeproof.methods.encoder.report import Announcer
from treeproof.progress import TimeLeft, in_words


def test_the_time_left_follows_the_pace_of_the_running_stage():
    now = 0
    time_left = TimeLeft(lambda: now)
    reports = [
        (0, "reading", 0.0, None),
        (1, "training", 0.1, None),
        # Loading took 29 seconds, which says nothing about the pace.
        (30, "training", 0.2, None),
        (32, "training", 0.21, None),
        (50, "training", 0.3, 140),
        (70, "training", 0.6, 40),
        (90, "storing", 0.9, None),
    ]
    for now, stage, done, expected in reports:  # noqa: B007
        assert time_left.seconds(stage, done) == expected


@pytest.mark.parametrize(
    ("seconds", "words"),
    [
        (59, "less than a minute"),
        (80, "about a minute"),
        (700, "about 12 minutes"),
        (11_000, "about 3 hours"),
    ],
)
def test_a_duration_in_words(seconds, words):
    assert in_words(seconds) == words


@pytest.mark.parametrize(
    ("stage", "seconds_a_step", "said"),
    [
        ("training the encoder", 6, ["Training the encoder will take about 10 minutes."]),
        ("training the encoder", 0.5, []),
        ("training", 6, []),
    ],
)
def test_only_a_long_training_of_an_encoder_is_announced_and_only_once(stage, seconds_a_step, said):
    lines, step = [], 0
    announce = Announcer(lines.append, TimeLeft(lambda: step * seconds_a_step))
    for step in range(101):
        announce(stage, step / 100)
    assert lines == said
