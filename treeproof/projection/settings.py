"""The choices that users have when they project."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from treeproof.errors import InputError, quote
from treeproof.methods.settings import Settings

PACKS = ("ud", "pl")
# The stages that can be skipped. The last two are not in the paper.
STAGES = ("weights", "em", "labels", "corrections", "reattachment", "repair")
TYPES = ("tags", "lemmas")
SWAPPED = ("forward", "reverse", "both")
MOST_TREES = 100
# The filter's limits. The first two are shares of the arcs, and come from the paper.
MOST_CROSSING, MOST_UNLABELLED, MIN_CONFIDENCE = 0.3, 0.1, 0.6
# The files of a projection, by the names of their form fields. The first two are required.
FILES = ("source", "target", "forward", "reverse", "rules", "valency", "gold")


def stages_in(texts: Iterable[str]) -> list[str]:
    """Split each text at its commas into the names of stages."""
    return [stage.strip() for text in texts for stage in text.split(",")]


@dataclass(frozen=True, kw_only=True)
class ProjectionSettings:
    # The name of a shipped pack. The default is "ud", unless a pack is among the files.
    rules: str | None = None
    skip: Sequence[str] = ()
    k: int = 10
    types: str = "tags"
    filter: bool = False
    min_confidence: float | None = None
    count_from: int | None = None
    swapped: str | None = None
    # A pretrained model, with which the trees are repaired and rated.
    encoder: str | None = None

    def __post_init__(self) -> None:
        for what, values, known in (
            ("rule pack", [self.rules], PACKS),
            ("stage", self.skip, STAGES),
            ("kind of type", [self.types], TYPES),
            ("alignment", [self.swapped], SWAPPED),
        ):
            for value in values:
                if value is not None and value not in known:
                    raise InputError(
                        f"Unknown {what} {quote(value)}. Choose from {', '.join(known)}."
                    )
        if not 1 <= self.k <= MOST_TREES:
            raise InputError(f"k must be from 1 to {MOST_TREES}.")
        if not 0 <= (self.min_confidence or 0) <= 1:
            raise InputError("The least confidence must be from 0 to 1.")
        Settings(encoder=self.encoder)  # Making them checks its name.
        if self.encoder and not self.runs("repair"):
            raise InputError("An encoder is for the repair stage, which is skipped.")
        if self.count_from not in (None, 0, 1):
            raise InputError("Links count from 0 or from 1.")

    @property
    def least_confidence(self) -> float | None:
        """The confidence below which a tree is dropped, or None if the filter is off."""
        if self.min_confidence is None and self.filter:
            return MIN_CONFIDENCE
        return self.min_confidence

    def runs(self, stage: str) -> bool:
        return stage not in self.skip

    def check_files(self, names: Collection[str]) -> None:
        if not {*FILES[:2]} <= {*names} <= {*FILES}:
            raise InputError(
                f"Send a multipart form with the files source and target, and at most "
                f"{', '.join(FILES[2:])}. With curl: -F source=@en.conllu -F target=@pl.conllu"
            )
        if ("forward" in names) != ("reverse" in names):
            raise InputError(
                "Give both the forward and the reverse alignment, or neither. If you have one "
                "file of combined links, give it as both."
            )
        if "rules" in names and self.rules:
            raise InputError("Name a shipped rule pack or send one as a file, but not both.")
        if "valency" in names and not self.runs("labels"):
            raise InputError("A valency dictionary is for the labels, which are skipped.")
        if "forward" not in names and (self.swapped or self.count_from is not None):
            raise InputError("--swapped and --count-from describe alignment files. None is given.")
