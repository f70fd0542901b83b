"""The encoder as a scoring method. It has two parts: the base model, and what was trained."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from treeproof.json_objects import Json
from treeproof.methods.contrast.method import CONTRAST
from treeproof.methods.encoder.extra import require_extra
from treeproof.methods.encoder.source import find
from treeproof.methods.false_alarms import FalseAlarms
from treeproof.methods.method import Method
from treeproof.methods.part import PartKind, Parts, Stage
from treeproof.methods.settings import Settings
from treeproof.trees.tree import Tree

if TYPE_CHECKING:
    from treeproof.formats.container import Arrays
    from treeproof.methods.encoder.base import BaseModel
    from treeproof.methods.encoder.model import EncoderModel

TRAINING = "training the encoder"


class Base(PartKind["BaseModel"]):
    part = "encoder_base"
    setting = "encoder"
    fewest_words = CONTRAST.fewest_words

    def stage(self, settings: Settings) -> Stage:
        return Stage("loading the encoder", 0.2)

    def build(
        self,
        trees: Sequence[Tree],
        settings: Settings,
        progress: Callable[[float], None],
        effort: float,
        earlier: Parts,
    ) -> "BaseModel":
        source = find(str(settings.encoder))
        from treeproof.methods.encoder.pretrained import convert

        return convert(source)

    def load(
        self, settings: Settings, description: Json, arrays: "Arrays", earlier: Parts
    ) -> "BaseModel":
        from treeproof.methods.encoder.base import BaseModel

        return BaseModel(description, arrays)


BASE = Base()


class Encoder(Method["EncoderModel"]):
    part = "encoder"
    setting = "encoder"
    recipe = 2
    names = ("encoder",)
    shared_parts = (BASE,)
    fewest_words = CONTRAST.fewest_words
    ensemble_size = CONTRAST.ensemble_size + 3
    is_slow = True
    false_alarms = FalseAlarms(
        per_doubt=0.45, least_doubt=0.033, errors_per_doubt=1.2, errors_per_excess=3.9
    )

    def require_installed(self) -> None:
        require_extra(", or choose the method contrast")

    def stage(self, settings: Settings) -> Stage:
        return Stage(TRAINING, 20.0)

    def build(
        self,
        trees: Sequence[Tree],
        settings: Settings,
        progress: Callable[[float], None],
        effort: float,
        earlier: Parts,
    ) -> "EncoderModel":
        from treeproof.methods.encoder.learning import learn

        base, contrast = BASE.find(earlier), CONTRAST.find(earlier)
        assert base and contrast
        return learn(trees, find(str(settings.encoder)), base, contrast, progress, effort)

    def load(
        self, settings: Settings, description: Json, arrays: "Arrays", earlier: Parts
    ) -> "EncoderModel":
        from treeproof.methods.encoder.model import EncoderModel

        base, contrast = BASE.find(earlier), CONTRAST.find(earlier)
        if not contrast:
            raise ValueError("its encoder lacks the contrast model")
        return EncoderModel(description, arrays, base, contrast)


ENCODER = Encoder()
