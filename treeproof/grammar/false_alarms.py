"""The part of a grammar with which it estimates how good a parser is."""

from collections.abc import Callable, Sequence
from typing import Annotated

import msgspec

from treeproof.errors import LaterFormatError
from treeproof.formats.container import Arrays
from treeproof.json_objects import Json
from treeproof.methods.false_alarms import FalseAlarms
from treeproof.methods.method import Method, Model
from treeproof.methods.part import PartKind, Parts, Stage
from treeproof.methods.registry import REGISTERED
from treeproof.methods.settings import Settings
from treeproof.trees.tree import Tree

FORMAT = 1
_Rate = Annotated[float, msgspec.Meta(ge=0, le=100)]


class StoredFalseAlarms:
    """A grammar keeps the rates that it was built with, so that its repairs never change."""

    def __init__(self, description: Json) -> None:
        if description["format"] > FORMAT:
            raise LaterFormatError("The grammar was stored by a later treeproof. Upgrade this one.")
        self._rates = msgspec.convert(
            description["methods"], dict[str, tuple[_Rate, _Rate, _Rate, _Rate]]
        )
        self.description = description
        self.arrays: Arrays = {}

    def of(self, method: Method[Model]) -> FalseAlarms | None:
        return FalseAlarms(*rates) if (rates := self._rates.get(method.part)) else None


class _Kind(PartKind[StoredFalseAlarms]):
    part = "false_alarms"
    setting = "contrast"

    def stage(self, settings: Settings) -> Stage:
        return Stage("training", 0.15)

    def build(
        self,
        trees: Sequence[Tree],
        settings: Settings,
        progress: Callable[[float], None],
        effort: float,
        earlier: Parts,
    ) -> StoredFalseAlarms:
        rates = {}
        # The usual rates are those of fully trained models.
        for method in REGISTERED if effort == 1 else ():
            if (usual := method.false_alarms) and method.is_wanted(settings):
                held_out = method.test_on_held_out(trees, progress, earlier)
                rates[method.part] = [*(usual.fitted_to(held_out) if held_out else usual)]
        return StoredFalseAlarms({"format": FORMAT, "methods": rates})

    def load(
        self, settings: Settings, description: Json, arrays: Arrays, earlier: Parts
    ) -> StoredFalseAlarms:
        if arrays:
            raise ValueError("its false alarms have arrays")
        return StoredFalseAlarms(description)


FALSE_ALARMS = _Kind()
