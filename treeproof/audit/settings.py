"""The choices that users have when they audit a treebank."""

import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass

from treeproof.errors import InputError, quote
from treeproof.json_objects import Json
from treeproof.methods.settings import Settings

RULES = ("ud",)
COLUMNS = ("lemma", "xpos", "feats")
LANGUAGE = r"^[a-z]{2,3}$"


@dataclass(frozen=True, kw_only=True)
class AuditSettings:
    # How many findings to report. With None, the threshold decides.
    top: int | None = None
    rules: str | None = None
    lang: str | None = None
    ignore: Sequence[str] = ()
    pos: str = "auto"
    # A pretrained model, whose evidence is added.
    encoder: str | None = None

    def to_json(self) -> Json:
        """Leave out an encoder that is not used, so that older baselines still match."""
        return {key: value for key, value in asdict(self).items() if key != "encoder" or value}

    def __post_init__(self) -> None:
        Settings(pos=self.pos, encoder=self.encoder)  # Making them checks those two.
        if self.top is not None and self.top < 1:
            raise InputError("Ask for at least one finding.")
        if self.rules not in (None, *RULES):
            raise InputError(f"Unknown rules {quote(str(self.rules))}. There is only ud.")
        if self.lang is not None and not self.rules:
            raise InputError("A language goes with the UD rules. Add --rules ud (?rules=ud).")
        if self.lang is not None and not re.fullmatch(LANGUAGE, self.lang):
            raise InputError(f"{quote(self.lang)} is no language code. Give UD's, such as en.")
        for column in self.ignore:
            if column not in COLUMNS or column == self.pos:
                others = ", ".join(each for each in COLUMNS if each != self.pos)
                raise InputError(f"{quote(column)} cannot be ignored. Choose from {others}.")
