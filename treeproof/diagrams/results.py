"""Diagrams in the shape of the JSON that users get."""

from typing import Annotated

from msgspec import Meta, Struct

from treeproof.diagrams.reading.schemes import SCHEMES
from treeproof.diagrams.structure import Orientation, Role


class Placement(Struct, gc=False):
    id: int
    form: str
    role: Annotated[Role, "What the word is in the diagram."]
    parent: Annotated[int, "A word's id, or 0."]
    orientation: Annotated[Orientation, "How it is written."]


class DiagramResult(Struct, gc=False, omit_defaults=True):
    sent_id: str | None
    line: int
    text: str
    scheme: Annotated[
        str, "The one that it was read in.", Meta(extra_json_schema={"enum": SCHEMES})
    ]
    placements: Annotated[list[Placement], "One for each word that is not punctuation."]
    notes: list[str]
    width: int
    height: int
    svg: Annotated[str, "Each word's `text` has its `data-id`."]
    # With a grammar, the suspect words are coloured.
    suspects: Annotated[list[int] | None, "The ids of the coloured words."] = None
    file: Annotated[str | None, "Only where several were sent."] = None
