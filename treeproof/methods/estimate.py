"""What is known about a parser without a corrected sample. estimation.py works it out."""

import re
from collections.abc import Iterable
from typing import NamedTuple, TypeVar

from treeproof.errors import InputError, quote
from treeproof.json_objects import Json
from treeproof.trees.tree import Tree

# With fewer words, chance would decide.
FEWEST_WORDS = 2000
# An estimate rests on the start of an input, so that nothing needs to read all of it twice.
FIRST_WORDS = 30_000
# A slow method scores only an even sample of those.
SLOW_WORDS = 6000
MOST_OPINIONS = 8
_NUMBER = r"-?[0-9]{1,3}(\.[0-9]{1,3})?"
TOKEN = rf"^{_NUMBER}(_{_NUMBER}){{3,{3 + MOST_OPINIONS}}}$"

# Of all second opinions together. Parsers make many of the same errors.
MOST_WEIGHT = 5.0
# No revision leads by as much as NEVER.
LEAST_LEAD, NEVER = 0.1, 1.0

_Tree = TypeVar("_Tree", bound=Tree)


class Estimate(NamedTuple):
    # The parser's labelled attachment score, as a percentage.
    las: float
    # The log-odds that an arc is right are the model's own times `slope`, plus `shift`.
    shift: float
    slope: float
    lead: float
    # Of the second opinions.
    weights: tuple[float, ...] = ()

    @property
    def token(self) -> str:
        """The form in which a client hands it back, with each part of a large input."""
        return "_".join(f"{number:g}" for number in (*self[:4], *self.weights))

    @classmethod
    def from_token(cls, token: str) -> "Estimate":
        if isinstance(token, str) and re.fullmatch(TOKEN, token):
            las, shift, slope, lead, *weights = map(float, token.split("_"))
            # Clip and do not refuse, so that the pattern alone says what is valid.
            weights = [min(max(weight, 0), MOST_WEIGHT) for weight in weights]
            return cls(las, shift, slope, min(max(lead, LEAST_LEAD), NEVER), tuple(weights))
        raise InputError(f"{quote(str(token))} is not the token of an estimate.")

    @property
    def conclusion(self) -> str:
        if self.lead >= NEVER:
            return "This parser is about as accurate as the model, so nothing was changed."
        return (
            f"This parser seems less accurate than the model, with a LAS of about {self.las:.0f}."
        )

    def to_json(self) -> Json:
        return {
            "token": self.token,
            "las": self.las,
            "is_weaker": self.lead < NEVER,
            "second_opinion_weights": [*self.weights],
        }


def first_trees(trees: Iterable[_Tree]) -> list[_Tree]:
    """Return the trees that an estimate rests on, and read no further."""
    first, words = [], 0
    for tree in trees:
        first.append(tree)
        if (words := words + len(tree)) >= FIRST_WORDS:
            break
    return first
