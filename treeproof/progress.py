"""How long work reports its progress."""

from collections.abc import Callable

# Called with the stage that is running and the share of the whole work that is done.
Progress = Callable[[str, float], None]


def no_progress(stage: str, done: float) -> None:
    pass
