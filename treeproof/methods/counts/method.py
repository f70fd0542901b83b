"""The count methods, which all score with one set of tables."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from treeproof.json_objects import Json
from treeproof.methods.method import Method
from treeproof.methods.part import Parts, Stage
from treeproof.methods.settings import Settings
from treeproof.trees.tree import Tree

if TYPE_CHECKING:
    from treeproof.formats.container import Arrays
    from treeproof.methods.counts.model import CountModel

# These sum the counts of n-grams, which a formula can weight.
NGRAM_METHODS = ("wall", "all", "high")


class Counts(Method["CountModel"]):
    part = "counts"
    names = (*NGRAM_METHODS, "frequency", "whole-rule", "bigram", "pos-pair")
    recipe = 1
    gives_probabilities = False

    def stage(self, settings: Settings) -> Stage:
        return Stage("simulating", 0.25) if settings.simulations else Stage("counting", 0.05)

    def build(
        self,
        trees: Sequence[Tree],
        settings: Settings,
        progress: Callable[[float], None],
        effort: float,
        earlier: Parts,
    ) -> "CountModel":
        from treeproof.methods.counts.model import count

        return count(trees, settings, progress)

    def load(
        self, settings: Settings, description: Json, arrays: "Arrays", earlier: Parts
    ) -> "CountModel":
        from treeproof.methods.counts.model import CountModel

        return CountModel(settings, description, arrays)


COUNTS = Counts()
