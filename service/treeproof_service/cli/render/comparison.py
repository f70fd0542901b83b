"""A comparison of two parses as text for people to read."""

from collections.abc import Iterator

from treeproof.diagrams.comparing.report import Names, figure_rows, summary_line, word_rows
from treeproof.errors import printable
from treeproof.json_objects import Json
from treeproof_service.cli.render.text import table


def comparison_lines(result: Json, names: Names) -> Iterator[str]:
    yield from table(figure_rows(result))
    yield f"\n{summary_line(result)}"
    for difference in result["differences"]:
        yield f"\n{names[0]}:{difference['first'][0]['line']}: {printable(difference['text'])}"
        rows = [[*map(printable, row)] for row in word_rows(difference, names)]
        yield from (f"    {line}" for line in table(rows, left=3))
