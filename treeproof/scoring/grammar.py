"""A version of a grammar: everything learned from one treebank with one set of settings."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import orjson

from treeproof.errors import InputError
from treeproof.formats import container
from treeproof.formats.sentence import Tree
from treeproof.scoring.counts import model as counts
from treeproof.scoring.options import Progress, Settings, no_progress
from treeproof.scoring.scheme import Scheme
from treeproof.scoring.treebank import Treebank

_VERSION = re.compile(r"[0-9a-f]{8}").fullmatch


@dataclass(frozen=True, eq=False)
class GrammarVersion:
    version: str
    settings: Settings
    sentences: int
    words: int
    scheme: Scheme
    counts: counts.CountModel

    @property
    def arrays(self) -> container.Arrays:
        return _within("counts", self.counts.arrays)

    def describe(self) -> dict[str, Any]:
        return {
            "version": self.version,
            "settings": asdict(self.settings),
            "sentences": self.sentences,
            "words": self.words,
            "types": self.counts.sizes(),
            "scheme": self.scheme.to_json(),
        }

    def pack(self) -> bytes:
        description = {**self.describe(), "counts": self.counts.description}
        return container.pack(description, self.arrays)

    @classmethod
    def unpack(cls, data: container.Buffer) -> "GrammarVersion":
        """Open a packed grammar. It may come from anywhere, so what kernels read is checked."""
        description, arrays = container.unpack(data)
        try:
            settings = Settings(**description["settings"])
            if not _VERSION(description["version"]):
                raise ValueError("its version is not eight hexadecimal digits")
            return cls(
                description["version"],
                settings,
                int(description["sentences"]),
                int(description["words"]),
                Scheme.from_json(description["scheme"]),
                counts.CountModel(settings, description["counts"], _part("counts", arrays)),
            )
        except (InputError, ValueError) as error:
            raise container.damaged(str(error).rstrip(".")) from error
        except (AttributeError, IndexError, KeyError, TypeError) as error:
            raise container.damaged("a part is missing or has the wrong type") from error


def _within(part: str, arrays: container.Arrays) -> container.Arrays:
    return {f"{part}/{name}": array for name, array in arrays.items()}


def _part(part: str, arrays: container.Arrays) -> container.Arrays:
    prefix = f"{part}/"
    return {name[len(prefix) :]: array for name, array in arrays.items() if name.startswith(prefix)}


def version_of(treebank: Treebank, settings: Settings) -> str:
    """The id of the grammar that `learn` would give, at the cost of a hash."""
    recipe = (container.FORMAT, counts.RECIPE, _settled(settings, treebank), treebank.digest)
    return hashlib.sha256(orjson.dumps(recipe)).hexdigest()[:8]


def _settled(settings: Settings, treebank: Treebank) -> Settings:
    return replace(settings, pos=treebank.pos_column()) if settings.pos == "auto" else settings


def learn(
    treebank: Treebank, settings: Settings, progress: Progress = no_progress
) -> GrammarVersion:
    settings = _settled(settings, treebank)
    trees: Sequence[Tree] = treebank.trees
    stage = "simulating" if settings.simulations else "counting"
    progress(stage, 0.0)
    count_model = counts.count(trees, settings, lambda done: progress(stage, done))
    scheme = Scheme(settings.pos)
    scheme.add(trees)
    version = version_of(treebank, settings)
    return GrammarVersion(version, settings, len(trees), treebank.words, scheme, count_model)
