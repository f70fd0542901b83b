"""Consistency groups, in the shape of the JSON that users get."""

from collections.abc import Iterable
from typing import Annotated

from msgspec import Meta

from treeproof.json_objects import Json
from treeproof.results import Result

CheckName = Annotated[str, Meta(extra_json_schema={"enum": ["internal", "external"]})]


class Place(Result):
    """Where one instance of a variant occurs."""

    file: str | None
    line: Annotated[int | None, "Where the tree starts."]
    start: Annotated[int, "Overt words count from 1."]
    end: Annotated[int, "The last word."]
    words: Annotated[list[int], "Where variants differ."]
    sent_id: str | None = None


class Variant(Result):
    analysis: str
    count: Annotated[int, "Of all instances, listed or not."]
    instances: list[Place]
    # The instance stands in brackets.
    example: Annotated[str | None, "The first instance among its neighbours."] = None
    in_treebank: Annotated[bool, "In scores: the grammar's treebank has this one."] = False


class Nucleus(Result):
    text: str
    # The commoner variant comes first.
    variants: list[Variant]
    context: Annotated[str | None, "What the instances share beside their words."] = None
    sureness: Annotated[float | None, "From 0 to 1, for ranking."] = None


class Group(Result):
    id: str
    check: CheckName
    # These are the two analyses.
    patterns: Annotated[list[str], "With _ for words."]
    nuclei: list[Nucleus]
    sureness: float | None = None
    size: Annotated[int | None, "How many instances the rarer variants have."] = None


class ConsistencyReport(Result):
    kind: Annotated[str, Meta(extra_json_schema={"enum": ["penn", "dependency"]})]
    summary: Annotated[
        dict[str, int], "Of words, nuclei, inconsistent_nuclei, non_duplicate_nuclei and groups."
    ]
    groups: list[Group]
    problems: list[Json]
    warnings: list[Json]


class GroupsInScores:
    """Merges the groups of single scored sentences into those of the whole input.

    Each nucleus has two variants: first the treebank's, and then the input's.
    """

    # A few instances are enough, since each scored word names its own groups anyway.
    MOST_INSTANCES = 10

    def __init__(self) -> None:
        self._groups: dict[str, Group] = {}
        self._inputs: dict[tuple[str, str | None, str], Variant] = {}

    def add(self, groups: Iterable[Group], file: str | None) -> None:
        for group in groups:
            nuclei, group.nuclei = group.nuclei, []
            whole = self._groups.setdefault(group.id, group)
            for nucleus in nuclei:
                new = nucleus.variants[1]
                for place in new.instances:
                    place.file = file
                old = self._inputs.setdefault((group.id, nucleus.context, new.analysis), new)
                if old is new:
                    whole.nuclei.append(nucleus)
                else:
                    old.count += new.count
                    old.instances += new.instances[: self.MOST_INSTANCES - len(old.instances)]

    def all(self) -> list[Group]:
        return list(self._groups.values())
