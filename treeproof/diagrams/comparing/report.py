"""A comparison as the rows of tables, and as a page."""

from collections.abc import Iterator

from msgspec import convert

from treeproof.diagrams import html_page
from treeproof.diagrams.comparing.comparison import MEASURES
from treeproof.diagrams.results import DiagramResult
from treeproof.diagrams.structure import Role
from treeproof.errors import Remark
from treeproof.json_objects import Json

Names = tuple[str, str]
_SIDES = ("first", "second")


def figure_rows(comparison: Json) -> list[list[str]]:
    rows = [["Length", "Sentences", "Words", "Inheritance", "Orientation", "Role and parent"]]
    for group in [*comparison["by_length"], {"length": "all", **comparison["summary"]}]:
        counts = f"{group['sentences']:,}", f"{group['words']:,}"
        rows.append([group["length"], *counts, *(f"{group[name]:.1f}" for name in MEASURES)])
    return rows


def word_rows(difference: Json, names: Names) -> list[list[str]]:
    forms = {
        (side, index, placement["id"]): placement["form"]
        for side in _SIDES
        for index, diagram in enumerate(difference[side])
        for placement in diagram["placements"]
    }

    def described(side: str, word: Json | None) -> str:
        if word is None:
            return "not placed"
        parent = forms.get((side, word["diagram"], word["parent"]))
        link = "to" if word["role"] == Role.APPENDED else "of"
        return f"{word['role']}{f' {link} {parent}' if parent else ''}, {word['orientation']}"

    rows = [["Word", *names]]
    for pair in difference["words"]:
        form = (pair["first"] or pair["second"])["form"]
        rows.append([form, *(described(side, pair[side]) for side in _SIDES)])
    return rows


def summary_line(comparison: Json) -> str:
    summary, shown = comparison["summary"], len(comparison["differences"])
    told = f"Sentences that differ: {summary['differing']:,} of {summary['sentences']:,}."
    return (
        f"{told} The {shown:,} that differ most follow."
        if 0 < shown < summary["differing"]
        else told
    )


def as_html(comparison: Json, names: Names) -> Iterator[bytes]:
    opening = html_page.opening("Two parses compared") + html_page.table(figure_rows(comparison))
    yield f"{opening}<p>{summary_line(comparison)}</p>\n".encode()
    for difference in comparison["differences"]:
        sides = ""
        for side, name in zip(_SIDES, names, strict=True):
            diagrams = convert(difference[side], list[DiagramResult])
            for drawn in diagrams:
                drawn.file = name
            sides += f"<div>{''.join(map(html_page.figure, diagrams))}</div>"
        words = html_page.table(word_rows(difference, names))
        yield f'<section><div class="sides">{sides}</div>{words}</section>\n'.encode()
    remarks = (
        [Remark.from_json(each) for each in comparison[kind]] for kind in ("problems", "warnings")
    )
    yield html_page.closing(*remarks).encode()
