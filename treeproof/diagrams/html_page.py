"""The pieces of an HTML page of diagrams. It has no script and loads nothing."""

from collections.abc import Iterable, Sequence

from treeproof.diagrams.drawing.metrics import FONTS
from treeproof.diagrams.drawing.svg import as_text, for_inlining
from treeproof.diagrams.results import DiagramResult
from treeproof.errors import Remark

POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_STYLE = f"""
:root {{ color-scheme: light dark; }}
body {{ font: 1rem/1.4 {FONTS}; margin: 2rem; }}
figure {{ margin: 0 0 1.5rem; break-inside: avoid; min-width: 0; }}
body > figure, section {{ border-top: 1px solid #8886; padding-top: .75rem; }}
section {{ break-inside: avoid; }}
small, .note {{ opacity: .7; font-size: .85rem; }}
small {{ display: block; overflow-wrap: anywhere; }}
.picture {{ overflow-x: auto; }}
.sides {{ display: grid; grid-template-columns: 1fr 1fr; gap: 2rem; margin-top: .75rem; }}
.sides > div {{ min-width: 0; }}
.sides svg {{ max-width: 100%; height: auto; }}
table {{ border-collapse: collapse; margin-bottom: 1.5rem; }}
th, td {{ padding: .15rem 1.5rem .15rem 0; text-align: left; }}
@media print {{ svg {{ max-width: 100%; max-height: 90vh; height: auto; }} }}
"""


def opening(title: str) -> str:
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{title}</title><style>{_STYLE}</style></head><body><h1>{title}</h1>\n"
    )


def figure(drawn: DiagramResult) -> str:
    place = f"{drawn.file}:{drawn.line}" if drawn.file else f"line {drawn.line}"
    source = f"{drawn.sent_id}, {place}" if drawn.sent_id else place
    notes = "".join(f'<p class="note">{as_text(note)}</p>' for note in drawn.notes)
    return (
        f"<figure><figcaption>{as_text(drawn.text)}<small>{as_text(source)}</small></figcaption>"
        f'<div class="picture">{for_inlining(drawn.svg)}</div>{notes}</figure>\n'
    )


def table(rows: Iterable[Sequence[str]]) -> str:
    """The first row holds the headings."""
    lines = []
    for index, row in enumerate(rows):
        tag = "td" if index else "th"
        lines.append("".join(f"<{tag}>{as_text(cell)}</{tag}>" for cell in row))
    return f"<table><tr>{'</tr><tr>'.join(lines)}</tr></table>\n"


def closing(problems: Sequence[Remark], warnings: Sequence[Remark]) -> str:
    lists = [
        f"<h2>{title}</h2><ul>{''.join(f'<li>{as_text(str(each))}</li>' for each in remarks)}</ul>"
        for title, remarks in (("Skipped", problems), ("Warnings", warnings))
        if remarks
    ]
    return f"{''.join(lists)}</body></html>\n"
