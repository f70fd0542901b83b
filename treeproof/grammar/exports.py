"""An exported grammar: a packed version, with its profiles added to the header."""

from typing import NamedTuple

from treeproof.formats import container
from treeproof.grammar.profiles import Profile, Sample
from treeproof.grammar.version import GrammarVersion


class Export(NamedTuple):
    grammar: GrammarVersion
    profiles: list[tuple[Profile, Sample]]

    def pack(self) -> bytes:
        profiles = [{**p.to_json(), "sample": sample.to_json()} for p, sample in self.profiles]
        return container.pack({**self.grammar.header(), "profiles": profiles}, self.grammar.arrays)

    @classmethod
    def unpack(cls, data: container.Buffer) -> "Export":
        header, arrays = container.unpack(data)
        with container.checking():
            profiles = [
                (Profile.from_json(stored), Sample.from_json(stored["sample"]))
                for stored in header.get("profiles", ())
            ]
            return cls(GrammarVersion.from_one_file(header, arrays), profiles)
