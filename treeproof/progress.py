"""How long work reports its progress."""

import time
from collections.abc import Callable

# Called with the stage that is running and the share of the whole work that is done.
Progress = Callable[[str, float], None]


# The stage of a job about which nothing can be known at present.
WAITING_FOR_REDIS = "waiting for Redis"
# The first stage of the first run after an install.
COMPILING = "compiling"


def no_progress(stage: str, done: float) -> None:
    pass


class TimeLeft:
    """Estimates how long the work will still take, from its pace in the stage that is running."""

    # The first steps of a stage say little about its pace.
    _WATCHED_SECONDS = 5

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._stage: tuple[str, float] | None = None
        self._first_step: tuple[float, float] | None = None

    def seconds(self, stage: str, done: float) -> int | None:
        """Take each report of progress in turn. Return None until the pace is known."""
        if not self._stage or stage != self._stage[0]:
            self._stage, self._first_step = (stage, done), None
        # The clock starts at the first step, since a stage may begin with loading something.
        if not self._first_step and done > self._stage[1]:
            self._first_step = self._clock(), done
        if not self._first_step:
            return None
        elapsed, advance = self._clock() - self._first_step[0], done - self._first_step[1]
        if elapsed < self._WATCHED_SECONDS or advance <= 0:
            return None
        return round(max(1 - done, 0) * elapsed / advance)


def in_words(seconds: int) -> str:
    """Round a duration as a person would: "about 12 minutes"."""
    if seconds < 60:
        return "less than a minute"
    if (minutes := round(seconds / 60)) < 120:
        return "about a minute" if minutes == 1 else f"about {minutes} minutes"
    return f"about {round(minutes / 60)} hours"
