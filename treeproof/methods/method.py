"""What a scoring method must provide. docs/architecture.md shows how to add one.

Commands import every method just to list the names. So a method's module must not import numba or
anything else that is slow, until `build` or `load` is called.
"""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol, TypeVar, get_args

from treeproof.methods.false_alarms import FalseAlarms, Rejections
from treeproof.methods.part import Part, PartKind, Parts
from treeproof.trees.tree import Tree

if TYPE_CHECKING:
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

    def check(self) -> None:
        if self.revisions not in get_args(Revisions):
            wrong = self.revisions
            raise ValueError(f'revisions must be "tree", "any", "all" or "none", not {wrong!r}')
        if self.alternatives < 0:
            raise ValueError(f"alternatives must be 0 or more, not {self.alternatives}")


class Model(Part, Protocol):
    """The part of a grammar that a method scores with. Several threads may use it at once."""

    @property
    def labels(self) -> Sequence[str]: ...

    @property
    def tags(self) -> Sequence[str]: ...

    @property
    def label_depth(self) -> str:
        """How much of a label its scores are about. See `SUBTYPE_MARKS`."""

    def predict(self, trees: Sequence[Tree], query: Query) -> "Predictions":
        """Score every word. A word's results must depend on its own sentence alone."""


LearnedModel = TypeVar("LearnedModel", bound=Model, covariant=True)


class Method(PartKind[LearnedModel], Protocol[LearnedModel]):
    """A way of scoring attachments, with its own part of a grammar."""

    # What users may give as `--method`. The first is the method's default.
    names: Sequence[str]
    # Only a method whose scores are probabilities can repair, give alternatives and take a profile.
    gives_probabilities: bool = True
    # How many columns `Predictions.member_scores` has.
    ensemble_size: int = 0
    # Parts that do not depend on the treebank, so that many grammars have the same ones.
    shared_parts: Sequence[PartKind[Part]] = ()
    # The service gives the requests for a slow method a limit and a queue of their own.
    is_slow: bool = False
    # The usual rates. Without them, the method cannot estimate how good a parser is.
    false_alarms: FalseAlarms | None = None

    def test_on_held_out(
        self, trees: Sequence[Tree], progress: Callable[[float], None], parts: Parts
    ) -> Rejections | None:
        """Measure the false alarms for this treebank. With None, the usual rates are kept."""
        return None

    def require_installed(self) -> None:
        """Raise `MissingExtraError` if this installation cannot score with the method."""
        return
