"""A version of a grammar: everything learned from one treebank with one set of settings."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

from treeproof.formats import container
from treeproof.grammar.arc_index import ArcIndex
from treeproof.grammar.false_alarms import FALSE_ALARMS
from treeproof.grammar.parts import ARC_INDEX, KINDS, NUCLEUS_INDEX, REQUIRED, SHARED
from treeproof.grammar.treebank_groups import TreebankGroups
from treeproof.json_objects import Json
from treeproof.methods.contrast.method import CONTRAST
from treeproof.methods.counts.method import COUNTS
from treeproof.methods.counts.model import CountModel
from treeproof.methods.encoder.method import BASE, ENCODER
from treeproof.methods.false_alarms import FalseAlarms
from treeproof.methods.method import Method, Model
from treeproof.methods.part import Learned, Part, PartKind
from treeproof.methods.registry import REGISTERED
from treeproof.methods.settings import Settings
from treeproof.trees.scheme import Scheme

_VERSION = re.compile(r"[0-9a-f]{8}").fullmatch


@dataclass(frozen=True, eq=False)
class GrammarVersion:
    version: str
    settings: Settings
    sentences: int
    words: int
    scheme: Scheme
    # By name, in the order of `KINDS`.
    parts: Mapping[str, Part]

    def part(self, kind: PartKind[Learned]) -> Learned | None:
        """Return None if the part was left out, or the grammar is too small or too old for it."""
        return kind.find(self.parts)

    @property
    def counts(self) -> CountModel:
        return cast(CountModel, self.part(COUNTS))

    @property
    def arc_index(self) -> ArcIndex:
        return cast(ArcIndex, self.part(ARC_INDEX))

    @cached_property
    def treebank_groups(self) -> TreebankGroups | None:
        if not (nuclei := self.part(NUCLEUS_INDEX)):
            return None
        sentence = self.arc_index.sentence
        return TreebankGroups(nuclei, self.settings.pos, lambda number: sentence(number)[0])

    def false_alarms(self, method: Method[Model]) -> FalseAlarms | None:
        """Return None if the grammar cannot estimate a parser with this method."""
        if method is ENCODER and not self.uses_encoder:  # It then gives that model's scores.
            method = CONTRAST
        return stored.of(method) if (stored := self.part(FALSE_ALARMS)) else None

    @property
    def encoder_summary(self) -> Json | None:
        """Which pretrained model the grammar has, and how well that did."""
        return encoder.summary if (encoder := self.part(ENCODER)) else None

    @property
    def uses_encoder(self) -> bool:
        return bool((encoder := self.part(ENCODER)) and encoder.is_used)

    def without_encoder(self) -> "GrammarVersion":
        """Drop the weights of the encoder and of its base model, and keep its summary."""
        if not (encoder := self.part(ENCODER)):
            return self
        parts = {name: part for name, part in self.parts.items() if name != BASE.part}
        return replace(self, parts=parts | {ENCODER.part: encoder.unused()})

    @property
    def own_bytes(self) -> int:
        """The size of the arrays, without those that many grammars share."""
        own = self.parts.keys() - {kind.part for kind in SHARED}
        return sum(array.nbytes for name in own for array in self.parts[name].arrays.values())

    def describe(self) -> Json:
        methods = [each for each in REGISTERED if each is not ENCODER or self.uses_encoder]
        return {
            "version": self.version,
            "settings": self.settings.to_json(),
            "default_method": next(each.names[0] for each in methods if self.part(each)),
            "sentences": self.sentences,
            "words": self.words,
            "types": self.counts.sizes(),
            "scheme": self.scheme.to_json(),
            **({"encoder_summary": summary} if (summary := self.encoder_summary) else {}),
        }

    @classmethod
    def from_parts(
        cls, description: Json, stored: Mapping[str, container.Unpacked]
    ) -> "GrammarVersion":
        """Open a stored version. It may come from anywhere, so each part checks its own arrays."""
        settings = Settings(**description["settings"])
        if not _VERSION(description["version"]):
            raise ValueError("its version is not eight hexadecimal digits")
        parts: dict[str, Part] = {}
        for kind in KINDS:
            if kind in REQUIRED or kind.part in stored:
                parts[kind.part] = kind.load(settings, *stored[kind.part], parts)
        return cls(
            description["version"],
            settings,
            int(description["sentences"]),
            int(description["words"]),
            Scheme.from_json(description["scheme"]),
            parts,
        )

    # The rest is for a version that is kept in one file, as an export is.

    @property
    def arrays(self) -> container.Arrays:
        return {
            f"{part_name}/{name}": array
            for part_name, part in self.parts.items()
            for name, array in part.arrays.items()
        }

    def header(self) -> Json:
        return self.describe() | {name: part.description for name, part in self.parts.items()}

    def pack(self) -> bytes:
        return container.pack(self.header(), self.arrays)

    def packed_size(self) -> int:
        return container.PackedFile(self.header(), self.arrays).size

    @classmethod
    def unpack(cls, data: container.Buffer) -> "GrammarVersion":
        header, arrays = container.unpack(data)
        with container.checking():
            return cls.from_one_file(header, arrays)

    @classmethod
    def from_one_file(cls, header: Json, arrays: container.Arrays) -> "GrammarVersion":
        def arrays_of(part: str) -> container.Arrays:
            start = f"{part}/"
            return {k.removeprefix(start): v for k, v in arrays.items() if k.startswith(start)}

        names = [kind.part for kind in KINDS if kind.part in header]
        return cls.from_parts(header, {name: (header[name], arrays_of(name)) for name in names})
