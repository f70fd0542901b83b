"""What a scoring method must provide. docs/architecture.md shows how to add one.

Commands import every method just to list the names. So a method's module must not import numba or
anything else that is slow, until `build` or `load` is called.
"""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol, TypeVar

from treeproof.json_objects import Json
from treeproof.methods.settings import Settings
from treeproof.trees.tree import Tree

if TYPE_CHECKING:
    from treeproof.formats.container import Arrays
    from treeproof.methods.predictions import Predictions

# Revisions under "tree" leave a valid tree, and under "any" they may close a cycle. Under "all"
# they may also add a root. That is for `repair`, which then moves a second word to mend the tree.
Revisions = Literal["none", "tree", "any", "all"]


class Query(NamedTuple):
    """What a model is asked for."""

    revisions: Revisions = "tree"
    # How many revisions to propose for each word.
    alternatives: int = 1
    # Which of the method's `names` was chosen, and how simulations weight its counts.
    name: str = ""
    formula: str = "0"


class Part(Protocol):
    """One thing that a grammar has learned. It is stored as JSON and arrays of numbers."""

    @property
    def description(self) -> Json: ...

    @property
    def arrays(self) -> "Arrays": ...


class Model(Part, Protocol):
    """The part of a grammar that a method scores with. Several threads may use it at once."""

    @property
    def labels(self) -> Sequence[str]: ...

    @property
    def tags(self) -> Sequence[str]: ...

    def predict(self, trees: Sequence[Tree], query: Query) -> "Predictions":
        """Score every word. A word's results must depend on its own sentence alone."""


class Stage(NamedTuple):
    """What the progress bar says while a part is built, and how long that takes."""

    name: str
    # Training the contrast model has a cost of 1.
    cost: float


Learned = TypeVar("Learned", bound=Part, covariant=True)
LearnedModel = TypeVar("LearnedModel", bound=Model, covariant=True)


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
    ) -> Learned:
        """Learn the part. `effort` scales the time spent on training, and is 1 in a full build.

        Call `progress` often with the share that is done. It raises if the build is cancelled.
        """

    @abstractmethod
    def load(self, settings: Settings, description: Json, arrays: "Arrays") -> Learned:
        """Open a stored part. It may come from anywhere, so raise `ValueError` if it is unsound."""


class Method(PartKind[LearnedModel], Protocol[LearnedModel]):
    """A way of scoring attachments, with its own part of a grammar."""

    # What users may give as `--method`. The first is the method's default.
    names: Sequence[str]
    # Only a method whose scores are probabilities can repair, give alternatives and take a profile.
    gives_probabilities: bool = True
    # How many columns `Predictions.member_scores` has.
    ensemble_size: int = 0
