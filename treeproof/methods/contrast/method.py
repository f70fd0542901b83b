"""The contrast model as a scoring method."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from treeproof.json_objects import Json
from treeproof.methods.method import FalseAlarms, Method
from treeproof.methods.part import Parts, Stage
from treeproof.methods.settings import Settings
from treeproof.trees.tree import Tree

if TYPE_CHECKING:
    from treeproof.formats.container import Arrays
    from treeproof.methods.contrast.model import ContrastModel


class Contrast(Method["ContrastModel"]):
    part = "contrast"
    setting = "contrast"
    names = ("contrast",)
    recipe = 1
    # With fewer words it gains little on counting rules, and suspects most words.
    fewest_words = 500
    ensemble_size = 3
    false_alarms = FalseAlarms(
        per_doubt=0.35, least_doubt=0.05, errors_per_doubt=0.62, errors_per_excess=5.0
    )

    def stage(self, settings: Settings) -> Stage:
        return Stage("training", 1.0)

    def build(
        self,
        trees: Sequence[Tree],
        settings: Settings,
        progress: Callable[[float], None],
        effort: float,
        earlier: Parts,
    ) -> "ContrastModel":
        from treeproof.methods.contrast.model import train

        return train(trees, settings.pos, progress, effort)

    def load(
        self, settings: Settings, description: Json, arrays: "Arrays", earlier: Parts
    ) -> "ContrastModel":
        from treeproof.methods.contrast.model import ContrastModel

        return ContrastModel(description, arrays)


CONTRAST = Contrast()
