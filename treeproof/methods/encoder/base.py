"""The base model as a part of a grammar: its pretrained weights, configuration and tokenizer.

Nothing in it depends on the treebank, so all grammars with the same base model share its file.
"""

from typing import Annotated, Any

import msgspec
import numpy as np

from treeproof.compute.kernel import frozen
from treeproof.errors import LaterFormatError
from treeproof.formats.container import Arrays
from treeproof.json_objects import Json

FORMAT = 1
TOKENIZER = "tokenizer"
SHORTEST_WINDOW, LONGEST_WINDOW = 16, 256
_Piece = Annotated[int, msgspec.Meta(ge=0)]


class Layout(msgspec.Struct, frozen=True, kw_only=True):
    format: int = FORMAT
    # Of the files that the model came from.
    checksum: str
    # As in config.json, but with only the layers that are kept.
    config: dict[str, Any]
    # How many numbers the model gives for each piece.
    width: Annotated[int, msgspec.Meta(ge=1)]
    # How many pieces it reads at once, apart from those that open and close every input.
    window: Annotated[int, msgspec.Meta(ge=SHORTEST_WINDOW, le=LONGEST_WINDOW)]
    opening: Annotated[list[_Piece], msgspec.Meta(max_length=4)]
    closing: Annotated[list[_Piece], msgspec.Meta(max_length=4)]
    padding: _Piece
    unknown: _Piece
    mask: _Piece
    # The names of its linear layers, from the input upwards.
    linears: Annotated[list[str], msgspec.Meta(min_length=1)]


class BaseModel:
    def __init__(self, description: Json, arrays: Arrays) -> None:
        """Raise ValueError if the part is unsound. transformers checks the rest on first use."""
        if description["format"] > FORMAT:
            raise LaterFormatError("The encoder was stored by a later treeproof. Upgrade this one.")
        self.layout = msgspec.convert(description, Layout)
        self.description: Json = msgspec.to_builtins(self.layout)
        self.arrays = {name: frozen(array) for name, array in arrays.items()}
        if arrays[TOKENIZER].dtype != np.uint8:
            raise ValueError("the encoder's tokenizer is not text")
        if any(arrays[f"{name}.weight"].ndim != 2 for name in self.layout.linears):
            raise ValueError("a layer of the encoder is not a matrix")

    def shape_of(self, linear: str) -> tuple[int, int]:
        """Return how many outputs and inputs a linear layer has."""
        outputs, inputs = self.arrays[f"{linear}.weight"].shape
        return outputs, inputs
