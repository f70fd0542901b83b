"""The choices that users have when they audit a treebank."""

import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass

from treeproof.errors import InputError, quote
from treeproof.json_objects import Json
from treeproof.methods.settings import Settings
from treeproof.trees.corrections import AuditedColumn, chosen_columns

RULES = ("ud",)
COLUMNS = ("lemma", "xpos", "feats")
LANGUAGE = r"^[a-z]{2,3}$"
_IN_EVERY_BASELINE = "top", "rules", "lang", "ignore", "pos"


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
    # What to proofread. With none, that is the arcs, and any cell that breaks a rule.
    columns: Sequence[str] = ()
    # The highest score of a finding. With None it is `THRESHOLD`, unless `top` is given.
    threshold: float | None = None
    # The rules and the kinds that are not reported.
    mute: Sequence[str] = ()
    label_depth: str = "auto"

    @property
    def audited(self) -> tuple[AuditedColumn, ...]:
        chosen = chosen_columns(self.columns or ["arc"])
        return tuple(column for column in chosen if column not in self.ignore)

    def for_grammar(self) -> Settings:
        return Settings(pos=self.pos, encoder=self.encoder, label_depth=self.label_depth)

    def to_json(self) -> Json:
        """Leave out a later setting at its default, so that older baselines still match."""
        tidy = {"columns": self.columns and self.audited, "mute": sorted({*self.mute})}
        given = asdict(self) | {key: [*value] or None for key, value in tidy.items()}
        if self.label_depth == "auto":
            del given["label_depth"]
        return {k: v for k, v in given.items() if k in _IN_EVERY_BASELINE or v is not None}

    def __post_init__(self) -> None:
        self.for_grammar()  # Making them checks them.
        if self.top is not None and self.top < 1:
            raise InputError("Ask for at least one finding.")
        if self.threshold is not None and not 0 <= self.threshold <= 1:
            raise InputError("The threshold is a score, from 0 to 1.")
        if not self.audited:
            raise InputError("Every column to audit is also ignored. Leave one of them in.")
        check_rules(self.rules, self.lang)
        for column in self.ignore:
            if column not in COLUMNS or column == self.pos:
                others = ", ".join(each for each in COLUMNS if each != self.pos)
                raise InputError(f"{quote(column)} cannot be ignored. Choose from {others}.")


def check_rules(rules: str | None, lang: str | None) -> None:
    if rules not in (None, *RULES):
        raise InputError(f"Unknown rules {quote(str(rules))}. There is only ud.")
    if lang is not None and not rules:
        raise InputError("A language goes with the UD rules. Add --rules ud (?rules=ud).")
    if lang is not None and not re.fullmatch(LANGUAGE, lang):
        raise InputError(f"{quote(lang)} is no language code. Give UD's, such as en.")
