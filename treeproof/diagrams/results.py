"""Diagrams in the shape of the JSON that users get."""

from msgspec import Struct

from treeproof.diagrams.structure import Orientation, Role


class Placement(Struct, gc=False):
    id: int
    form: str
    role: Role
    parent: int
    orientation: Orientation


class DiagramResult(Struct, gc=False, omit_defaults=True):
    sent_id: str | None
    line: int
    text: str
    scheme: str
    placements: list[Placement]
    notes: list[str]
    width: int
    height: int
    svg: str
    # With a grammar, the ids of the words that it doubts.
    suspects: list[int] | None = None
    file: str | None = None
