"""The contrast model as a scoring method."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from treeproof.json_objects import Json
from treeproof.methods import held_out
from treeproof.methods.false_alarms import FalseAlarms, Rejections
from treeproof.methods.method import Method, Query
from treeproof.methods.part import Parts, Stage
from treeproof.methods.settings import Settings
from treeproof.trees.tree import Tree

if TYPE_CHECKING:
    from treeproof.formats.container import Arrays
    from treeproof.methods.contrast.model import ContrastModel

# The stand-in learns from this many words. A larger one measures the same false alarms.
_STAND_IN_WORDS = 6000
_MOST_HELD_OUT, _FEWEST_HELD_OUT = 10_000, 2500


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

        return train(trees, settings.pos, progress, effort, label_depth=settings.label_depth)

    def test_on_held_out(
        self, trees: Sequence[Tree], progress: Callable[[float], None], parts: Parts
    ) -> Rejections | None:
        """The grammar's model has seen every tree, so a small one stands in for it.

        That one is trained in full, because a quicker training would leave it less sure of itself.
        """
        from treeproof.methods.contrast.model import train

        known, held = held_out.split(trees, _MOST_HELD_OUT, largest_share=0.5)
        if not (model := self.find(parts)) or sum(map(len, held)) < _FEWEST_HELD_OUT:
            return None
        _, sample = held_out.split(known, _STAND_IN_WORDS, largest_share=1)
        stand_in = train(sample, model.pos, progress, label_depth=model.label_depth)
        return Rejections.of(stand_in.predict(held, Query("all")))

    def load(
        self, settings: Settings, description: Json, arrays: "Arrays", earlier: Parts
    ) -> "ContrastModel":
        from treeproof.methods.contrast.model import ContrastModel

        return ContrastModel(description, arrays)


CONTRAST = Contrast()
