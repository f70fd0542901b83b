"""The parts of a grammar: a model for each method, its treebank, and two indexes of that."""

from collections.abc import Callable, Sequence

from treeproof.consistency.dependency import index as nucleus_index
from treeproof.consistency.dependency.index import NucleusIndex
from treeproof.formats.container import Arrays
from treeproof.grammar import arc_index
from treeproof.grammar.arc_index import ArcIndex
from treeproof.grammar.false_alarms import FALSE_ALARMS
from treeproof.grammar.kept_trees import KeptTrees
from treeproof.json_objects import Json
from treeproof.methods.contrast.method import CONTRAST
from treeproof.methods.counts.method import COUNTS
from treeproof.methods.part import Part, PartKind, Parts
from treeproof.methods.registry import REGISTERED
from treeproof.methods.settings import Settings
from treeproof.parsing.part import PARSER
from treeproof.trees.tree import Tree


class _ArcIndexKind(PartKind[ArcIndex]):
    """The treebank's arcs, from which reasons and examples come."""

    part = "precedents"
    recipe = 1

    def build(
        self,
        trees: Sequence[Tree],
        settings: Settings,
        progress: Callable[[float], None],
        effort: float,
        earlier: Parts,
    ) -> ArcIndex:
        return arc_index.collect(trees, settings.pos, with_sentences=settings.examples)

    def load(
        self, settings: Settings, description: Json, arrays: Arrays, earlier: Parts
    ) -> ArcIndex:
        return ArcIndex(settings.pos, description, arrays)


class _NucleusIndexKind(PartKind[NucleusIndex]):
    """The treebank's nuclei, from which a parse's consistency groups come."""

    part = "nuclei"
    recipe = 1

    def build(
        self,
        trees: Sequence[Tree],
        settings: Settings,
        progress: Callable[[float], None],
        effort: float,
        earlier: Parts,
    ) -> NucleusIndex:
        return nucleus_index.collect(trees, settings.pos)

    def load(
        self, settings: Settings, description: Json, arrays: Arrays, earlier: Parts
    ) -> NucleusIndex:
        return NucleusIndex(description, arrays)


class _KeptTreesKind(PartKind[KeptTrees]):
    """The treebank itself, against which a parse's other columns are checked."""

    part = "trees"
    setting = "examples"

    def build(
        self,
        trees: Sequence[Tree],
        settings: Settings,
        progress: Callable[[float], None],
        effort: float,
        earlier: Parts,
    ) -> KeptTrees:
        return KeptTrees.of(trees)

    def load(
        self, settings: Settings, description: Json, arrays: Arrays, earlier: Parts
    ) -> KeptTrees:
        return KeptTrees(description, arrays)


ARC_INDEX, NUCLEUS_INDEX, KEPT_TREES = _ArcIndexKind(), _NucleusIndexKind(), _KeptTreesKind()

# Even the oldest stored grammar has these. It may lack any other.
REQUIRED: tuple[PartKind[Part], ...] = (COUNTS, ARC_INDEX)
# The ids of grammars depend on the order of these four, so later kinds follow them.
_ORIGINAL: tuple[PartKind[Part], ...] = (*REQUIRED, CONTRAST, NUCLEUS_INDEX)
# These are built first, so that a pretrained model that cannot be used is refused at once.
SHARED = tuple(kind for method in REGISTERED for kind in method.shared_parts)
KINDS = (
    *SHARED,
    *_ORIGINAL,
    KEPT_TREES,
    *(method for method in REGISTERED if method not in _ORIGINAL),
    FALSE_ALARMS,
    PARSER,
)


def recipes(settings: Settings) -> list[int]:
    """Return the recipes that go into an id. A later kind that is turned off changes no id."""
    return [kind.recipe for kind in KINDS if kind in _ORIGINAL or kind.is_wanted(settings)]
