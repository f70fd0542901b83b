"""The part of a grammar with which it estimates how good a parser is."""

from collections.abc import Callable, Sequence
from typing import Annotated

import msgspec

from treeproof.errors import LaterFormatError
from treeproof.formats.container import Arrays
from treeproof.json_objects import Json
from treeproof.methods.method import FalseAlarms, Method, Model
from treeproof.methods.part import PartKind, Parts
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

    def build(
        self,
        trees: Sequence[Tree],
        settings: Settings,
        progress: Callable[[float], None],
        effort: float,
        earlier: Parts,
    ) -> StoredFalseAlarms:
        # The rates are those of fully trained models.
        methods = [each for each in REGISTERED if each.is_wanted(settings) and effort == 1]
        rates = {each.part: [*each.false_alarms] for each in methods if each.false_alarms}
        return StoredFalseAlarms({"format": FORMAT, "methods": rates})

    def load(
        self, settings: Settings, description: Json, arrays: Arrays, earlier: Parts
    ) -> StoredFalseAlarms:
        if arrays:
            raise ValueError("its false alarms have arrays")
        return StoredFalseAlarms(description)


FALSE_ALARMS = _Kind()
