"""The choices that users have when they build a grammar and when they score with it."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from treeproof.errors import InputError, quote

NGRAM_METHODS = ("wall", "all", "high")
METHODS = ("contrast", *NGRAM_METHODS, "frequency", "whole-rule", "bigram", "pos-pair")
FORMULAS = ("0", "A", "B", "C1.2", "C1.5", "C2", "D", "E")
REVISIONS = ("tree", "any", "none")
COUNT_KINDS = ("ngram", "rule", "subrule", "bigram", "pair")
POS_COLUMNS = ("auto", "upos", "xpos")
LONGEST_NGRAMS = range(3, 21)
ALTERNATIVES = range(11)
NAME = r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$"

# Called with the stage that is running and the share of the whole work that is done.
Progress = Callable[[str, float], None]


def no_progress(stage: str, done: float) -> None:
    pass


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How a grammar is built."""

    pos: str = "auto"
    # Keeps a head with hundreds of dependents cheap.
    longest_ngram: int = 10
    simulations: bool = False
    contrast: bool = True
    # Whether the treebank's sentences are kept, to be shown as examples.
    examples: bool = True

    def __post_init__(self) -> None:
        _check_choice("POS column", self.pos, POS_COLUMNS)
        if type(self.longest_ngram) is not int or self.longest_ngram not in LONGEST_NGRAMS:
            raise InputError(
                f"The longest n-gram must be from {LONGEST_NGRAMS[0]} to {LONGEST_NGRAMS[-1]}."
            )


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
        _check_choice("method", self.method, METHODS)
        _check_choice("formula", self.formula, FORMULAS)
        _check_choice("kind of revisions", self.revisions, REVISIONS)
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


def check_name(name: str, what: str = "grammar") -> str:
    if not re.fullmatch(NAME, name):
        raise InputError(
            f"{quote(name)} cannot name a {what}. Use up to 64 ASCII letters, digits, dots, "
            "hyphens and underscores, starting with a letter or a digit."
        )
    return name


def _check_choice(what: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise InputError(f"Unknown {what} {quote(str(value))}. Choose from {', '.join(choices)}.")
