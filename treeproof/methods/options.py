"""The choices that users have when they score with a grammar."""

from dataclasses import dataclass
from typing import Any

from treeproof.errors import InputError, check_choice
from treeproof.names import check_name

NGRAM_METHODS = ("wall", "all", "high")
METHODS = ("contrast", *NGRAM_METHODS, "frequency", "whole-rule", "bigram", "pos-pair")
FORMULAS = ("0", "A", "B", "C1.2", "C1.5", "C2", "D", "E")
REVISIONS = ("tree", "any", "none")
COUNT_KINDS = ("ngram", "rule", "subrule", "bigram", "pair")
ALTERNATIVES = range(11)


@dataclass(frozen=True, kw_only=True)
class Options:
    """How a parse is scored."""

    method: str = "contrast"
    formula: str = "0"
    revisions: str = "tree"
    profile: str | None = None
    alternatives: int = 0
    reasons: bool = False
    groups: bool = False

    @classmethod
    def choose(cls, method: str | None = None, formula: str = "0", **others: Any) -> "Options":
        """With no method named, it is contrast, or wall if there is a formula."""
        default = cls.method if formula == "0" else "wall"
        return cls(method=default if method is None else method, formula=formula, **others)

    def __post_init__(self) -> None:
        check_choice("method", self.method, METHODS)
        check_choice("formula", self.formula, FORMULAS)
        check_choice("kind of revisions", self.revisions, REVISIONS)
        if self.formula != "0" and self.method not in NGRAM_METHODS:
            raise InputError(
                f"Formula {self.formula} weights n-grams, which {self.method} does not use. "
                f"Choose one of {', '.join(NGRAM_METHODS)}, or leave the formula out."
            )
        if type(self.alternatives) is not int or self.alternatives not in ALTERNATIVES:
            raise InputError(f"Ask for 0 to {ALTERNATIVES[-1]} alternatives.")
        if self.method != "contrast" and (self.profile is not None or self.alternatives):
            raise InputError(f"Profiles and alternatives go with contrast, not {self.method}.")
        if self.profile is not None:
            check_name(self.profile, "profile")
