"""The sizes and weights that give a trained encoder's arrays their meaning."""

from typing import Annotated

import msgspec
import numpy as np

from treeproof.formats.container import Arrays
from treeproof.methods.contrast import architecture as contrast
from treeproof.methods.contrast.arcs import DISTANCES
from treeproof.methods.encoder.base import BaseModel

# Raise this when a layer or a member changes its meaning. Sizes and weights may change without it.
FORMAT = 1

# The network's members: one sees the words alone, one their tags too, and one also the given tree.
VIEWS = ("words", "tags", "tree")
# What each word's vector is mapped to, in this order.
ROLES = ("dependent", "head", "word", "parent", "word_factor", "parent_factor")
# Each word's tags and features are hashed into this many rows.
MORPHOLOGY_SLOTS = 4096
SHARPNESS = (0.1, 4.0)
_LARGEST_WEIGHT = 10_000
_LEAST_SPREAD = 1e-4

_Size = Annotated[int, msgspec.Meta(ge=1, le=1024)]
_Share = Annotated[float, msgspec.Meta(ge=0, le=1)]


class Pool(msgspec.Struct, frozen=True, kw_only=True):
    """How the evidence is combined. pooling.py has the formula."""

    # Of the contrast model, and of each of the VIEWS.
    weights: tuple[_Share, _Share, _Share, _Share] = (0.25, 0.25, 0.25, 0.25)
    power: Annotated[float, msgspec.Meta(ge=0.1, le=1)] = 0.25
    sharpness: Annotated[float, msgspec.Meta(ge=SHARPNESS[0], le=SHARPNESS[1])] = 1.0
    # A tag is suspect if it is at least this likely to be wrong.
    tag_doubt: _Share = 0.7


class Architecture(msgspec.Struct, frozen=True, kw_only=True):
    # How many of the base's linear layers, from the input upwards, have no adapter.
    frozen: Annotated[int, msgspec.Meta(ge=0)]
    rank: _Size = 32
    # Of each of the ROLES.
    width: _Size = 192
    # How many heads go on the shortlist besides the given one, and the least chance that they need.
    rivals: _Size = 4
    least_chance: _Share = 0.001

    def shapes(self, base: BaseModel, companion: contrast.Architecture) -> contrast.Shapes:
        """Return the shapes of the weights. Labels, tags and features are the contrast model's."""
        below, width, tags = base.layout.width, self.width, len(companion.tags)
        shapes: contrast.Shapes = {}
        for number, name in enumerate(base.layout.linears):
            outputs, inputs = base.shape_of(name)
            shapes[f"{name}.centre"] = shapes[f"{name}.spread"] = (inputs,)
            if number >= self.frozen:
                shapes[f"{name}.down"], shapes[f"{name}.up"] = (
                    (self.rank, inputs),
                    (outputs, self.rank),
                )
        shapes["top.centre"] = shapes["top.spread"] = (below,)
        shapes["top.root"] = (below,)
        # The last row is for a tag that the treebank does not have.
        shapes["top.tags"] = (tags + 1, len(ROLES) * width)
        shapes["top.morphology"] = (MORPHOLOGY_SLOTS, 2 * width)
        shapes["top.distances"] = (DISTANCES, width)
        maps = {
            "roles": (len(ROLES) * width, below),
            "morphology.roles": (len(ROLES) * width, 2 * width),
            "wants": (width + DISTANCES, width),
            "tagger.hidden": (width, below),
            "tagger": (tags, width),
            # The last output is for the head.
            **{view: (len(companion.labels) + 1, width) for view in VIEWS},
        }
        for name, shape in maps.items():
            shapes[f"top.{name}.weight"], shapes[f"top.{name}.bias"] = shape, shape[:1]
        for table in contrast.NETWORK_TABLES:
            shapes[f"top.{table}"] = (companion.slots[table], width)
        return shapes


def check(arrays: Arrays, shapes: contrast.Shapes) -> None:
    """Raise ValueError unless these are the expected arrays, and hold numbers of a sane size."""
    if odd := shapes.keys() ^ arrays.keys():
        raise ValueError(f'the encoder\'s array "{min(odd)}" is missing or not expected')
    for name, array in arrays.items():
        if array.dtype != np.float32 or array.shape != shapes[name]:
            raise ValueError(f'the encoder\'s "{name}" is not float32 of shape {shapes[name]}')
        least = _LEAST_SPREAD if name.endswith(".spread") else -_LARGEST_WEIGHT
        if not least <= array.min() <= array.max() <= _LARGEST_WEIGHT:
            raise ValueError(f'the encoder\'s "{name}" holds a weight that is out of range')
