"""The parts of a grammar: what each must provide, and how it is built and loaded."""

from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol, TypeVar, cast

from treeproof.json_objects import Json
from treeproof.methods.settings import Settings
from treeproof.trees.tree import Tree

if TYPE_CHECKING:
    from treeproof.formats.container import Arrays


class Part(Protocol):
    """One thing that a grammar has learned. It is stored as JSON and arrays of numbers."""

    @property
    def description(self) -> Json: ...

    @property
    def arrays(self) -> "Arrays": ...


# A grammar's parts, by name.
Parts = Mapping[str, Part]


class Stage(NamedTuple):
    """What the progress bar says while a part is built, and how long that takes."""

    name: str
    # Training the contrast model has a cost of 1.
    cost: float


Learned = TypeVar("Learned", bound=Part, covariant=True)


class PartKind(Protocol[Learned]):
    """How one part of a grammar is built and loaded."""

    # The name under which the part is stored. It must never change.
    part: str
    # This goes into a grammar's id. Raise it when the same treebank would give another part.
    recipe: int = 1
    # The field of `Settings` that turns the part on. With None, every grammar gets it.
    setting: str | None = None
    # A smaller treebank gets a grammar without the part.
    fewest_words: int = 0

    def is_wanted(self, settings: Settings) -> bool:
        return self.setting is None or bool(getattr(settings, self.setting))

    def is_optional(self) -> bool:
        """Whether a grammar gets the part only on request."""
        return not self.is_wanted(Settings())

    def find(self, parts: Parts) -> Learned | None:
        return cast(Learned | None, parts.get(self.part))

    def stage(self, settings: Settings) -> Stage | None:
        """Return None for a part that is built too quickly to report on."""
        return None

    @abstractmethod
    def build(
        self,
        trees: Sequence[Tree],
        settings: Settings,
        progress: Callable[[float], None],
        effort: float,
        earlier: Parts,
    ) -> Learned:
        """Learn the part. `effort` scales the time spent on training, and is 1 in a full build.

        Call `progress` often with the share that is done. It raises if the build is cancelled.
        `earlier` has the parts that were built before this one, which it may use.
        """

    @abstractmethod
    def load(
        self, settings: Settings, description: Json, arrays: "Arrays", earlier: Parts
    ) -> Learned:
        """Open a stored part. It may come from anywhere, so raise `ValueError` if it is unsound."""
