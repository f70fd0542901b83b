"""Malt-TAB: a line for each word, with its form, its tag, its head and its label."""

import re
from collections.abc import Sequence

from treeproof.errors import InputError, Remark
from treeproof.formats.conll.other_formats.paragraphs import stripped
from treeproof.formats.conll.tokens import row_of
from treeproof.trees.tree import is_punctuation

_COLUMNS = "form", "xpos", "head", "deprel"
_IS_HEAD = re.compile(r"-1|[0-9]{1,4}").fullmatch


def looks_like_malt_tab(sample: Sequence[str]) -> bool:
    """Four columns that start with a word's id are something else, which we do not know."""
    rows = [_cells(line) for line in stripped(sample) if line and not _is_comment(line)]
    words = [row for row in rows if len(row) == len(_COLUMNS) and _IS_HEAD(row[2])]
    forms = sum(not row[0].isdigit() for row in words)
    return 2 * forms > len(rows) and any(row[2] in ("0", "-1") for row in words)


def convert(lines: list[str], warnings: list[Remark]) -> list[list[str]]:
    words = []
    for offset, line in enumerate(lines):
        if len(cells := _cells(line)) == len(_COLUMNS) and (_IS_HEAD(cells[2]) or line[0] != "#"):
            words.append(cells)
        elif not _is_comment(line):
            found = f"{len(cells)} column{'s' * (len(cells) != 1)}, expected {len(_COLUMNS)}"
            raise InputError(f"{found}: a form, a tag, a head and a label.", offset)
    if any(head == "-1" for _, _, head, _ in words):
        raise InputError("The heads seem to count from 0. Count them from 1, with 0 for the root.")
    _require_one_sentence(words)
    return [row_of(dict(zip(_COLUMNS, w, strict=True), id=n)) for n, w in enumerate(words, 1)]


def _require_one_sentence(words: list[list[str]]) -> None:
    """With no ids, a missing blank line shows only in a further root that no head can point to."""
    last = max((int(head) for _, _, head, _ in words if _IS_HEAD(head)), default=0)
    roots = [
        n
        for n, (form, _, head, _) in enumerate(words, 1)
        if head == "0" and not is_punctuation(form)
    ]
    has_more = any(head != "0" and not is_punctuation(form) for form, _, head, _ in words[last:])
    if len(roots) > 1 and roots[-1] > last + 1 and has_more:
        raise InputError("Several sentences seem to run on. Put a blank line after each.")


def _cells(line: str) -> list[str]:
    return [cell.strip(" ") for cell in line.split("\t")] if "\t" in line else line.split()


def _is_comment(line: str) -> bool:
    return line.startswith("#") and "\t" not in line
