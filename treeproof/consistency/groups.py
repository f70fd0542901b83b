"""Consistency groups, in the shape of the JSON that users get."""

from collections.abc import Iterable

from treeproof.json_objects import Json
from treeproof.results import Result


class Place(Result):
    """`line` is where the tree starts. Overt words count from 1, and `end` is the last."""

    file: str | None
    line: int | None
    start: int
    end: int
    # Those at which the two variants differ.
    words: list[int]
    sent_id: str | None = None


class Variant(Result):
    analysis: str
    count: int
    instances: list[Place]
    # The first instance, in brackets among its neighbours.
    example: str | None = None
    # In scores: whether this is the analysis of the grammar's treebank.
    in_treebank: bool = False


class Nucleus(Result):
    text: str
    # The commoner first.
    variants: list[Variant]
    context: str | None = None
    sureness: float | None = None


class Group(Result):
    id: str
    check: str
    # The two analyses, with _ for the words.
    patterns: list[str]
    nuclei: list[Nucleus]
    sureness: float | None = None
    # How many instances there are of its nuclei's rarer variants.
    size: int | None = None


class ConsistencyReport(Result):
    # "penn" or "dependency".
    kind: str
    summary: dict[str, int]
    groups: list[Group]
    problems: list[Json]
    warnings: list[Json]


class GroupsInScores:
    """Joins the groups of single sentences. The variants are the treebank's, then the input's."""

    # The words of the input name their groups in any case.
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
