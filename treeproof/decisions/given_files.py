"""Telling which of the files to be edited a decision names."""

from collections.abc import Collection
from pathlib import PurePath

from treeproof.decisions.records import Decision


class GivenFiles:
    """A decision may have been made in another folder. Then the end of its path counts."""

    def __init__(self, files: Collection[str]) -> None:
        self._known = {alias for file in files for alias in self.aliases(file)}

    def aliases(self, file: str) -> list[PurePath]:
        """Return the ends of the path, the longest first."""
        parts = PurePath(file).parts
        return [PurePath(*parts[start:]) for start in range(len(parts))]

    def find(self, file: str | None) -> PurePath | None:
        """Return the closest alias that a given file shares with this one."""
        return next((each for each in self.aliases(file or "") if each in self._known), None)

    def named_by(self, decision: Decision) -> set[PurePath]:
        return {*filter(None, (self.find(place.file) for place in decision.places))}
