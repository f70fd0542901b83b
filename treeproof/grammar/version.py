"""A version of a grammar: everything learned from one treebank with one set of settings."""

import hashlib
import re
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import msgspec

from treeproof.consistency.dependency import index
from treeproof.errors import Remark
from treeproof.formats import container
from treeproof.grammar import arc_index
from treeproof.grammar.treebank_groups import AgainstTreebank
from treeproof.json_objects import Json
from treeproof.methods.contrast import model as contrast
from treeproof.methods.counts import model as counts
from treeproof.methods.counts.sharding import Spread
from treeproof.methods.settings import Settings
from treeproof.progress import Progress, no_progress
from treeproof.trees.scheme import Scheme
from treeproof.trees.treebank import Treebank

_VERSION = re.compile(r"[0-9a-f]{8}").fullmatch
# The share of a build's time that the counts take, where a model is trained too.
_COUNTING, _SIMULATING = 0.05, 0.2


@dataclass(frozen=True, eq=False)
class GrammarVersion:
    version: str
    settings: Settings
    sentences: int
    words: int
    scheme: Scheme
    counts: counts.CountModel
    precedents: arc_index.ArcIndex
    # None where it was left out, or the treebank is too small.
    contrast: contrast.Model | None
    # None in a grammar from before there were consistency groups.
    nuclei: index.NucleusIndex | None

    @cached_property
    def against_treebank(self) -> AgainstTreebank | None:
        if not self.nuclei:
            return None
        sentence = self.precedents.sentence
        return AgainstTreebank(self.nuclei, self.settings.pos, lambda number: sentence(number)[0])

    @property
    def _parts(self) -> dict[str, Any]:
        names = "counts", "precedents", "contrast", "nuclei"
        return {name: part for name in names if (part := getattr(self, name))}

    @property
    def arrays(self) -> container.Arrays:
        return {
            f"{part_name}/{name}": array
            for part_name, part in self._parts.items()
            for name, array in part.arrays.items()
        }

    def describe(self) -> Json:
        return {
            "version": self.version,
            "settings": asdict(self.settings),
            "default_method": "contrast" if self.contrast else "wall",
            "sentences": self.sentences,
            "words": self.words,
            "types": self.counts.sizes(),
            "scheme": self.scheme.to_json(),
        }

    def header(self) -> Json:
        return self.describe() | {name: part.description for name, part in self._parts.items()}

    def pack(self) -> bytes:
        return container.pack(self.header(), self.arrays)

    @classmethod
    def unpack(cls, data: container.Buffer) -> "GrammarVersion":
        header, arrays = container.unpack(data)
        with container.checking():
            return cls.of(header, arrays)

    @classmethod
    def of(cls, header: Json, arrays: container.Arrays) -> "GrammarVersion":
        """They may come from anywhere, so each part checks what its kernels will read."""

        def part(name: str) -> tuple[Json, container.Arrays]:
            own = {k.partition("/")[2]: v for k, v in arrays.items() if k.startswith(f"{name}/")}
            return header[name], own

        settings = Settings(**header["settings"])
        if not _VERSION(header["version"]):
            raise ValueError("its version is not eight hexadecimal digits")
        return cls(
            header["version"],
            settings,
            int(header["sentences"]),
            int(header["words"]),
            Scheme.from_json(header["scheme"]),
            counts.CountModel(settings, *part("counts")),
            arc_index.ArcIndex(settings.pos, *part("precedents")),
            contrast.Model(*part("contrast")) if "contrast" in header else None,
            index.NucleusIndex(*part("nuclei")) if "nuclei" in header else None,
        )


def version_of(treebank: Treebank, settings: Settings, effort: float = 1.0) -> str:
    """The id of the grammar that `learn` would give, at the cost of a hash."""
    recipes = container.FORMAT, counts.RECIPE, arc_index.RECIPE, contrast.RECIPE, index.RECIPE
    content = recipes, effort, _settled(settings, treebank), treebank.digest
    return hashlib.sha256(msgspec.json.encode(content)).hexdigest()[:8]


def _settled(settings: Settings, treebank: Treebank) -> Settings:
    return replace(settings, pos=treebank.pos_column()) if settings.pos == "auto" else settings


def learn(
    treebank: Treebank,
    settings: Settings,
    progress: Progress = no_progress,
    effort: float = 1.0,
    spread: Spread | None = None,
) -> GrammarVersion:
    """`effort` scales the training of the contrast model. `spread` has others help to count."""
    settings, trees = _settled(settings, treebank), treebank.trees
    trains = settings.contrast and treebank.words >= contrast.MIN_WORDS
    stage, share = ("simulating", _SIMULATING) if settings.simulations else ("counting", _COUNTING)
    share = share if trains else 1

    def training(done: float) -> None:
        progress("training", share + (1 - share) * done)

    progress(stage, 0.0)
    return GrammarVersion(
        version_of(treebank, settings, effort),
        settings,
        len(trees),
        treebank.words,
        Scheme.of(trees, settings.pos),
        counts.count(trees, settings, lambda done: progress(stage, share * done), spread),
        arc_index.collect(trees, settings.pos, with_sentences=settings.examples),
        contrast.train(trees, settings.pos, training, effort) if trains else None,
        index.collect(trees, settings.pos),
    )


def why_wall(settings: Settings, words: int) -> Remark:
    """The warning for a grammar that has no contrast model."""
    if settings.contrast:
        cause = f"needs {contrast.MIN_WORDS:,} words to learn from, and the treebank has {words:,}"
    else:
        cause = "was left out of this grammar (--no-contrast)"
    return Remark(
        f"The contrast model {cause}. Scoring falls back to wall, which gives no probabilities "
        "and no repairs."
    )
