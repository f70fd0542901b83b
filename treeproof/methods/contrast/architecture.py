"""A model's architecture: the layers, sizes and features that give its arrays their meaning."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from math import isclose
from typing import Any

import numpy as np
from numpy.typing import NDArray

from treeproof.methods.contrast.arcs import DISTANCES
from treeproof.methods.contrast.features import ATOMS, Features
from treeproof.methods.contrast.lstm import GATES
from treeproof.methods.contrast.matmul import PANEL, padded
from treeproof.methods.contrast.words import ATTRIBUTES, OPTIONAL
from treeproof.trees.tree import LABEL_DEPTHS

# Raise this when an attribute, a role, a measure, the hash or a layer changes its meaning.
# Sizes, templates and shares may change without it, because each model stores its own.
FORMAT = 1

VIEWS = ("blind", "context")
# The ensemble: the network has a classifier for each view, and the linear model sees the context.
MEMBERS = (*VIEWS, "linear")
NETWORK_TABLES = tuple(f"{view}.features" for view in VIEWS)
LINEAR_TABLES = ("linear.heads", "linear.labels")
TABLES = NETWORK_TABLES + LINEAR_TABLES
DIRECTIONS = ("rightward", "leftward")
MOST_CLASSES = 255  # Of labels, and of tags. Rarer ones are read as unknown.
_MOST_TEMPLATES = 256
_MOST_ATOMS = 16
_MOST_LAYERS = 8
_WIDEST = 1024
_LARGEST_WEIGHT = 1000  # Far above any trained weight, and low enough that no sum overflows.

Shapes = dict[str, tuple[int, ...]]


@dataclass(frozen=True)
class Architecture:
    pos: str  # The tag column: "upos" or "xpos".
    labels: list[str]  # With their subtypes. Those with the same base stand next to each other.
    tags: list[str]
    predicate: str  # The commonest tag under the root.
    columns: list[str]  # The OPTIONAL columns that the treebank had. The others go unread.
    inputs: list[str]  # The attributes whose embeddings add up to a word's.
    vocabulary: int  # How many values of those attributes have an embedding.
    layers: list[int]  # The width of each LSTM layer's state.
    widths: dict[str, int]  # Of the "embedding", the "pointer" and the classifiers ("judge").
    templates: dict[str, list[str]]  # By the name of the table that they index.
    slots: dict[str, int]  # The size of each of those tables.
    reach: int  # How many words on either side the pointer weighs.
    rivals: int  # How many of those go on the shortlist, besides the given head.
    least_chance: float  # The least probability that the pointer must give such a rival.
    shares: dict[str, float]  # Each member's weight in the average.
    sharpness: float  # What the members' scores are multiplied by.
    sure_tag: float  # A given tag is suspect when another has this probability.
    label_depth: str = "auto"  # How much of a label is its base. It is stored only if it is chosen.

    def to_json(self) -> dict[str, Any]:
        described = asdict(self)
        if self.label_depth == "auto":
            del described["label_depth"]
        return {"format": FORMAT, **described}

    @classmethod
    def from_json(cls, description: object) -> "Architecture":
        """Read an untrusted description. Raises ValueError."""
        if not isinstance(description, Mapping) or description.get("format") != FORMAT:
            raise ValueError(f"The model is not in format {FORMAT}. Build the grammar again.")
        values: dict[str, Any] = {field.name: description.get(field.name) for field in fields(cls)}
        values["label_depth"] = description.get("label_depth", "auto")
        architecture = cls(**values)
        for name, sound in architecture._soundness().items():
            if not sound:
                raise ValueError(f'The model\'s description has a bad "{name}".')
        return architecture

    def features(self, tables: Sequence[str]) -> Features:
        templates = {table: self.templates[table] for table in tables}
        return Features(templates, self.slots, self.predicate)

    def network_shapes(self) -> Shapes:
        """Return the shapes of the network's weights, which are float32."""
        below, pointer, member = (self.widths[part] for part in ("embedding", "pointer", "judge"))
        shapes: Shapes = {"embeddings": (self.vocabulary, below)}
        maps = {}
        for layer, state in enumerate(self.layers):
            for name in (f"lstm{layer}.{direction}" for direction in DIRECTIONS):
                maps[name] = (below, GATES * state)
                shapes[f"{name}.recurrent"] = (state, GATES * state)
            below = len(DIRECTIONS) * state
        maps["pointer.word"] = maps["pointer.head"] = (below, pointer)
        maps["pointer.wants"] = (pointer, pointer)
        maps["pointer.distances"] = (pointer, DISTANCES)
        maps["tagger"] = (below, padded(len(self.tags)))
        for view in VIEWS:
            maps[f"{view}.word"] = maps[f"{view}.head"] = (below, member)
            maps[f"{view}.out"] = (member, self.outputs)
            shapes[f"{view}.features"] = (self.slots[f"{view}.features"], member)
        for name, shape in maps.items():
            shapes[f"{name}.weights"], shapes[f"{name}.bias"] = shape, (1, shape[1])
        return shapes

    def linear_shapes(self) -> Shapes:
        """Return the shapes of the linear models' weights, which are int8."""
        return {
            "linear.heads": (self.slots["linear.heads"],),
            "linear.labels": (self.slots["linear.labels"], self.outputs),
        }

    @property
    def member_shares(self) -> NDArray[np.float32]:
        return np.array([self.shares[member] for member in MEMBERS], np.float32)

    @property
    def outputs(self) -> int:
        """How many scores a member gives one arc: the labels', then padding, then the head's."""
        return padded(len(self.labels) + 1)

    def check(self, arrays: Mapping[str, NDArray[Any]]) -> None:
        """Raise ValueError unless the kernels can safely be given these arrays."""
        expected: dict[str, tuple[type, tuple[int, ...]]] = {
            "vocabulary": (np.uint32, (self.vocabulary,)),
            "attested": (np.int8, (2, len(self.labels))),
            **{name: (np.float32, shape) for name, shape in self.network_shapes().items()},
            **{name: (np.int8, shape) for name, shape in self.linear_shapes().items()},
        }
        if odd := expected.keys() ^ arrays.keys():
            raise ValueError(f'The model\'s array "{min(odd)}" is missing or not expected.')
        for name, (dtype, shape) in expected.items():
            array = arrays[name]
            if not isinstance(array, np.ndarray) or array.dtype != dtype or array.shape != shape:
                raise ValueError(f'The model\'s "{name}" is not {dtype.__name__} of shape {shape}.')
            if not (array.flags.c_contiguous and array.flags.aligned):
                raise ValueError(f'The model\'s "{name}" is not contiguous and aligned.')
            if (
                dtype is np.float32
                and not -_LARGEST_WEIGHT <= array.min() <= array.max() <= _LARGEST_WEIGHT
            ):
                raise ValueError(f'The model\'s "{name}" holds a weight that is out of range.')
        if (arrays["vocabulary"][1:] <= arrays["vocabulary"][:-1]).any():
            raise ValueError("The model's vocabulary is not in order.")

    def _soundness(self) -> dict[str, bool]:
        return {
            "pos": self.pos in ("upos", "xpos"),
            "label_depth": self.label_depth in LABEL_DEPTHS,
            "labels": _names(self.labels, MOST_CLASSES),
            "tags": _names(self.tags, MOST_CLASSES),
            "predicate": isinstance(self.predicate, str),
            "columns": self.columns == [] or _some_of(self.columns, OPTIONAL),
            "inputs": _some_of(self.inputs, ATTRIBUTES),
            "vocabulary": _count(self.vocabulary, 2**30),
            "layers": isinstance(self.layers, list)
            and _count(len(self.layers), _MOST_LAYERS)
            and all(map(_is_width, self.layers)),
            "widths": _keyed(self.widths, {"embedding", "pointer", "judge"})
            and all(map(_is_width, self.widths.values())),
            "templates": _keyed(self.templates, set(TABLES))
            and all(map(_templates, self.templates.values())),
            "slots": _keyed(self.slots, set(TABLES))
            and all(_count(size, 2**30) and size.bit_count() == 1 for size in self.slots.values()),
            "reach": _count(self.reach, _WIDEST),
            "rivals": _count(self.rivals, _WIDEST),
            "least_chance": _share(self.least_chance),
            "shares": _keyed(self.shares, set(MEMBERS))
            and all(map(_share, self.shares.values()))
            and isclose(sum(self.shares.values()), 1),
            "sharpness": _share(self.sharpness),
            "sure_tag": _share(self.sure_tag),
        }


def _is_width(size: Any) -> bool:
    return _count(size, _WIDEST) and bool(size % PANEL == 0)


def _count(value: object, most: int) -> bool:
    return type(value) is int and 1 <= value <= most


def _share(value: object) -> bool:
    return isinstance(value, int | float) and 0 <= value <= 1


def _keyed(value: object, keys: set[str]) -> bool:
    return isinstance(value, dict) and value.keys() == keys


def _names(value: object, most: int) -> bool:
    return (
        isinstance(value, list)
        and _count(len(value), most)
        and all(isinstance(name, str) for name in value)
        and len(set(value)) == len(value)
    )


def _some_of(value: Any, known: Collection[str]) -> bool:
    return _names(value, len(known)) and set(value) <= set(known)


def _templates(templates: list[str]) -> bool:
    return _names(templates, _MOST_TEMPLATES) and all(
        _count(len(atoms), _MOST_ATOMS) and ATOMS.keys() >= set(atoms)
        for atoms in map(str.split, templates)
    )
