"""The choices that users have when they build a grammar."""

from dataclasses import dataclass, fields, replace

from treeproof.errors import InputError
from treeproof.json_objects import Json
from treeproof.trees.scheme import chosen_depth
from treeproof.trees.tree import check_label_depth, check_pos
from treeproof.trees.treebank import Treebank

LONGEST_NGRAMS = range(3, 21)
# The settings of the first release.
_IN_EVERY_ID = ("pos", "longest_ngram", "simulations", "contrast", "examples")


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
    # A pretrained model: its name on the Hugging Face hub, or its folder.
    encoder: str | None = None
    label_depth: str = "auto"

    def __post_init__(self) -> None:
        check_pos(self.pos)
        check_label_depth(self.label_depth)
        if type(self.longest_ngram) is not int or self.longest_ngram not in LONGEST_NGRAMS:
            raise InputError(
                f"The longest n-gram must be from {LONGEST_NGRAMS[0]} to {LONGEST_NGRAMS[-1]}."
            )
        if self.encoder is not None and not (isinstance(self.encoder, str) and self.encoder):
            raise InputError("The encoder must be a model's name or a folder, and not be empty.")
        if self.encoder and not self.contrast:
            raise InputError("An encoder works together with the contrast model. Leave that on.")

    def chosen_for(self, treebank: Treebank) -> "Settings":
        """Make the choices that were left to us."""
        pos = treebank.pos_column() if self.pos == "auto" else self.pos
        return replace(self, pos=pos, label_depth=chosen_depth(self.label_depth, treebank.trees))

    def to_json(self) -> Json:
        """Leave out a later setting at its default, so that it changes no grammar's id."""
        return {
            each.name: getattr(self, each.name)
            for each in fields(self)
            if each.name in _IN_EVERY_ID or getattr(self, each.name) != each.default
        }
