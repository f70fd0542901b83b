"""The choices that users have when they build a grammar and when they score with it."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from treeproof.errors import InputError, quote

NGRAM_METHODS = ("wall", "all", "high")
METHODS = (*NGRAM_METHODS, "frequency", "whole-rule", "bigram", "pos-pair")
FORMULAS = ("0", "A", "B", "C1.2", "C1.5", "C2", "D", "E")
REVISIONS = ("tree", "any", "none")
COUNT_KINDS = ("ngram", "rule", "subrule", "bigram", "pair")
POS_COLUMNS = ("auto", "upos", "xpos")
LONGEST_NGRAMS = range(3, 21)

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

    def __post_init__(self) -> None:
        _check_choice("POS column", self.pos, POS_COLUMNS)
        if type(self.longest_ngram) is not int or self.longest_ngram not in LONGEST_NGRAMS:
            raise InputError(
                f"The longest n-gram must be from {LONGEST_NGRAMS[0]} to {LONGEST_NGRAMS[-1]}."
            )


@dataclass(frozen=True, kw_only=True)
class Options:
    """How a parse is scored."""

    method: str = "wall"
    formula: str = "0"
    revisions: str = "tree"

    def __post_init__(self) -> None:
        _check_choice("method", self.method, METHODS)
        _check_choice("formula", self.formula, FORMULAS)
        _check_choice("kind of revisions", self.revisions, REVISIONS)
        if self.formula != "0" and self.method not in NGRAM_METHODS:
            raise InputError(
                f"Formula {self.formula} weights n-grams, which {self.method} does not use. "
                f"Choose one of {', '.join(NGRAM_METHODS)}, or leave the formula out."
            )


def _check_choice(what: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise InputError(f"Unknown {what} {quote(str(value))}. Choose from {', '.join(choices)}.")
