"""A diagram as a table of its words and their positions."""

from treeproof.diagrams.results import DiagramResult
from treeproof.errors import printable
from treeproof_service.cli.render.text import table


def diagram_as_text(drawn: DiagramResult) -> bytes:
    forms = {each.id: printable(each.form) for each in drawn.placements}
    rows = [
        [
            str(each.id),
            forms[each.id],
            each.role,
            f"{forms[each.parent]} ({each.parent})" if each.parent else "-",
            each.orientation,
            "suspect" if each.id in (drawn.suspects or ()) else "",
        ]
        for each in drawn.placements
    ]
    indented = (f"    {line}" for line in [*table(rows, left=6), *drawn.notes])
    return "\n".join([printable(drawn.text), *indented, "", ""]).encode()
