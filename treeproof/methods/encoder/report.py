"""What a build tells the user about its encoder: how long it will train, and how well it did."""

from collections.abc import Callable

from treeproof.errors import Remark
from treeproof.json_objects import Json
from treeproof.methods.encoder.method import TRAINING
from treeproof.progress import TimeLeft, in_words

_LONG_SECONDS = 60


class Announcer:
    """Is told the progress of any work, and says once how long an encoder's training will take."""

    def __init__(self, say: Callable[[str], None], time_left: TimeLeft | None = None) -> None:
        self._say, self._time_left, self._has_spoken = say, time_left or TimeLeft(), False

    def __call__(self, stage: str, done: float) -> None:
        if stage != TRAINING or self._has_spoken:
            return
        if (seconds := self._time_left.seconds(stage, done)) and seconds > _LONG_SECONDS:
            self._say(f"Training the encoder will take {in_words(seconds)}.")
            self._has_spoken = True


def accuracy(encoder: Json) -> str:
    """`encoder` is the `encoder_summary` in a grammar's description."""
    if not (held_out := encoder["held_out"]):
        return "The encoder was not trained. It needs more distinct sentences, with unmasked words."
    return (
        f"On {held_out['words']:,} held-out words, the encoder chooses the right head and label "
        f"for {held_out['encoder']:.1f}%, and the contrast model for {held_out['contrast']:.1f}%. "
        f"The encoder has {encoder['weight']:.0%} of the weight in the scores."
    )


def warnings(encoder: Json | None) -> list[Remark]:
    return [did_not_help(encoder["name"])] if encoder and not encoder["weight"] else []


def did_not_help(name: str) -> Remark:
    return Remark(
        f"The encoder {name} did not improve on the contrast model, which is used in its place. "
        "It may not know this language, or there are too few trees to tell.",
        code="unused_encoder",
    )
